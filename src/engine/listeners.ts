// Callbacks by name, for events and services.
import type { Callback, Roster } from "../host/callback.js";
import { CallbackList } from "../host/callback-list.js";
import { HOST_LIMITS } from "../host/limits.js";

interface Listener<Args extends unknown[], Result> {
  readonly name: string;
  readonly callback: Callback<Args, Result>;
}

export class Listeners<Args extends unknown[], Result> implements Roster<Listener<Args, Result>> {
  private readonly byName = new Map<string, CallbackList<Args, Result>>();

  get(name: string): CallbackList<Args, Result> | undefined {
    return this.byName.get(name);
  }

  names(): Iterable<string> {
    return this.byName.keys();
  }

  add(name: string, callback: Callback<Args, Result>): Callback<Args, Result> {
    callback.registration.enrol(this, { name, callback });
    return callback;
  }

  insert({ name, callback }: Listener<Args, Result>): void {
    const list = this.byName.get(name) ?? new CallbackList<Args, Result>();
    this.byName.set(name, list);
    list.insert(callback);
  }

  remove({ name, callback }: Listener<Args, Result>): void {
    const list = this.byName.get(name);
    list?.remove(callback);
    if (list?.size === 0) this.byName.delete(name);
  }
}

export function checkName(name: string): void {
  if (name.length > HOST_LIMITS.nameCharacters) {
    throw new RangeError(`a name has at most ${HOST_LIMITS.nameCharacters} characters, and this has ${name.length}`);
  }
}
