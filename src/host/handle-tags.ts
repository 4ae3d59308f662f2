// Finds the handle entry of an object, as a WeakMap would. A WeakMap with many short-lived keys
// slows every garbage collection, so the entry sits in a private field of the object itself, which
// no other code can see.
import type { HandleEntry } from "./handle-entry.js";

class Target {
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: this is what makes the subclass add its field to `object`
    return object;
  }
}

class Tag extends Target {
  #entry: HandleEntry;

  private constructor(object: object, entry: HandleEntry) {
    super(object);
    this.#entry = entry;
  }

  static get(object: object): HandleEntry | undefined {
    return #entry in object ? object.#entry : undefined;
  }

  static set(object: object, entry: HandleEntry): void {
    if (#entry in object) object.#entry = entry;
    else new Tag(object, entry);
  }
}

export class HandleTags {
  /** By id. */
  readonly live = new Map<number, HandleEntry>();
  /** For objects that are frozen, or that another host has tagged. */
  private others: WeakMap<object, HandleEntry> | undefined;

  get(object: object): HandleEntry | undefined {
    const entry = Tag.get(object);
    return entry?.table === this ? entry : this.others?.get(object);
  }

  set(entry: HandleEntry): void {
    const { object } = entry;
    const tagged = Tag.get(object);
    if (tagged ? tagged.table === this : Object.isExtensible(object)) Tag.set(object, entry);
    else {
      this.others ??= new WeakMap();
      this.others.set(object, entry);
    }
  }
}
