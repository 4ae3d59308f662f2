// Callbacks by name, for events and services.
import type { Callback } from "../host/callback.js";
import { CallbackList } from "../host/callback-list.js";
import { HOST_LIMITS } from "../host/limits.js";

export class Listeners<Args extends unknown[], Result> {
  private readonly byName = new Map<string, CallbackList<Args, Result>>();

  get(name: string): CallbackList<Args, Result> | undefined {
    return this.byName.get(name);
  }

  names(): Iterable<string> {
    return this.byName.keys();
  }

  add(name: string, callback: Callback<Args, Result>): Callback<Args, Result> {
    checkName(name);
    const list = this.byName.get(name) ?? new CallbackList<Args, Result>(() => this.byName.delete(name));
    this.byName.set(name, list);
    list.add(callback);
    return callback;
  }
}

export function checkName(name: string): void {
  if (name.length > HOST_LIMITS.nameCharacters) {
    throw new RangeError(`a name has at most ${HOST_LIMITS.nameCharacters} characters, and this has ${name.length}`);
  }
}
