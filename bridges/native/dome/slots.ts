// The slots of one call into a plugin, checked at every use. Wren itself checks them only in debug builds.
import type { Instance } from "./instances.js";
import type { ClassValue } from "./modules.js";
import { textOrBytes, type WrenType, wrenTypeOf } from "./values.js";

const MAX_SLOTS = 2 ** 20;

interface Contents {
  Bool: boolean;
  Num: number;
  "foreign object": Instance;
  List: unknown[];
  Map: Map<unknown, unknown>;
  String: string | Uint8Array;
  null: null;
  object: ClassValue | object;
}

export class Slots {
  /** The first misuse of the API, or what the plugin gave to `abortFiber`. */
  failure: Error | undefined;

  constructor(readonly values: unknown[] = []) {}

  ensure(count: number): void {
    if (count > MAX_SLOTS) throw new RangeError(`there can be ${MAX_SLOTS} slots at most, not ${count}`);
    while (this.values.length < count) this.values.push(null);
  }

  get(slot: number): unknown {
    const { length } = this.values;
    if (slot >= 0 && slot < length) return this.values[slot];
    const has = `${length === 1 ? "there is 1 slot" : `there are ${length} slots`}`;
    throw new RangeError(`slot ${slot} is out of range: ${has}. The plugin can make more with ensureSlots.`);
  }

  set(slot: number, value: unknown): void {
    this.get(slot);
    this.values[slot] = value;
  }

  typed<T extends WrenType>(slot: number, type: T): Contents[T] {
    const value = this.get(slot);
    const found = wrenTypeOf(value);
    if (found === type) return value as Contents[T];
    // Lua's {} is either.
    if (type === "List" && value instanceof Map && value.size === 0) {
      this.values[slot] = [];
      return this.values[slot] as Contents[T];
    }
    const article = (name: string): string => ({ null: name, object: `an ${name}` })[name] ?? `a ${name}`;
    throw new TypeError(`slot ${slot} holds ${article(found)}, and the plugin expects ${article(type)}`);
  }

  /** Wren compares strings by their bytes. */
  key(slot: number): unknown {
    const value = this.get(slot);
    const key = value instanceof Uint8Array ? textOrBytes(value) : value;
    if (typeof key !== "object" || key === null) return key;
    throw new TypeError(`slot ${slot} cannot be a key: only text, a number, a boolean or null can`);
  }
}

/** A negative one counts from the end. `room` is 1 where the end itself is a place. */
export function listIndex(list: readonly unknown[], index: number, room = 0): number {
  const place = index < 0 ? list.length + room + index : index;
  if (place >= 0 && place < list.length + room) return place;
  throw new RangeError(`index ${index} is out of range for a list of ${list.length}`);
}
