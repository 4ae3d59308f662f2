// A script's values as the host's items, and back. Each object that the host has seen is one `Held`.
import { type Item, Thing } from "../../../../src/host/reload/editor.js";
import { VersionedMap } from "../../../../src/host/runtime/versioned-map.js";
import type { Value } from "../../../../src/host/values/values.js";
import { BIG_INT, PLACE, TAG } from "../../binary/layout.js";
import { releaseVariable, type Variable } from "../../closures.js";
import type { Atom, ObjectPointer } from "../../heap.js";
import { pushBigInt, type Reading } from "../../read.js";
import type { Memory } from "../../strings.js";

/** A longer text or bigint is a thing, so that the host does not copy it for each place that holds it. */
const [LONGEST_TEXT, MOST_LIMBS] = [256, 32];

export const UNDEFINED = Symbol("undefined");
/** The tag of a `Held` that is a captured variable. */
export const VARIABLE_TAG = TAG.uninitialized;

/** It owns one reference. */
export class Held extends Thing {
  constructor(
    address: number,
    readonly tag: number,
  ) {
    super(address);
  }
}

export class Items {
  /** By address. */
  readonly held = new VersionedMap<number, Held>();

  constructor(
    private readonly memory: Memory,
    private readonly values: Reading,
  ) {}

  keepOnly(things: ReadonlySet<Thing>): void {
    const { heap } = this.memory;
    this.held.forEach((thing, address) => {
      if (things.has(thing)) return;
      this.held.delete(address);
      if (thing.tag === VARIABLE_TAG) releaseVariable(heap, address);
      else heap.release(address, thing.tag);
    });
  }

  ofObject(object: ObjectPointer): Held {
    return this.hold(object, TAG.object);
  }

  ofVariable(variable: Variable): Held {
    return this.hold(variable, VARIABLE_TAG);
  }

  of(value: Value): Item {
    const { heap, strings } = this.memory;
    const [payload, tag] = [heap.word(value), heap.tag(value)];
    switch (tag) {
      case TAG.int:
        return payload;
      case TAG.object:
      case TAG.symbol:
        return this.hold(payload, tag);
      case TAG.string:
      case TAG.rope:
        return strings.length(value) > LONGEST_TEXT ? this.hold(payload, tag) : strings.read(value);
      case TAG.bool:
        return payload !== 0;
      case TAG.null:
        return null;
      default:
        if (tag === TAG.bigInt && heap.word(payload + BIG_INT.length) > MOST_LIMBS) return this.hold(payload, tag);
        return this.values.number(value) ?? UNDEFINED;
    }
  }

  push(item: Item): Value {
    const { heap, strings } = this.memory;
    if (item instanceof Held) return heap.push(heap.retain(item.address), item.tag);
    if (typeof item === "number") return heap.pushNumber(item);
    if (typeof item === "string") return strings.push(item);
    if (typeof item === "bigint") return pushBigInt(heap, item);
    if (typeof item === "boolean") return heap.pushCopy(item ? PLACE.true : PLACE.false);
    return heap.push(0, item === null ? TAG.null : TAG.undefined);
  }

  ofKey(atom: Atom): Item {
    const { strings } = this.memory;
    return strings.ofAtom(atom) ?? this.hold(strings.atomRecord(atom), TAG.symbol);
  }

  /** Valid until the next call. `undefined` for an item that names no property. */
  atomOf(key: Item): Atom | undefined {
    const { heap, strings } = this.memory;
    if (typeof key === "string") return strings.atom(key);
    if (!(key instanceof Held) || key.tag !== TAG.symbol) return undefined;
    const symbol = this.push(key);
    const atom = heap.exports.atomOf(heap.context, symbol);
    heap.exports.freeAtom(heap.context, atom); // the thing keeps it
    heap.unwind(symbol);
    return atom;
  }

  private hold(address: number, tag: number): Held {
    return this.held.get(address) ?? this.held.set(address, new Held(this.memory.heap.retain(address), tag));
  }
}

/** 0 for any other item. */
export function objectOf(item: Item | undefined): ObjectPointer {
  return item instanceof Held && item.tag === TAG.object ? item.address : 0;
}
