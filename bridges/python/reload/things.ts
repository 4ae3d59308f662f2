// Python's objects as the host's `Thing`s. sandbox/contents.py and writing.py know what each kind holds.
import { type Contents, type Item, STATE, Thing, type Things } from "../../../src/host/reload/editor.js";
import { VersionedMap } from "../../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../../src/host/state/copy.js";
import type { Value } from "../../../src/host/values/values.js";
import { FLOAT, LIST, TYPE } from "../binary/layout.js";
import type { Parts } from "../parts.js";
import { Burials } from "./burials.js";

/** A `Key` of sandbox/contents.py is the symbol with this before its text. */
const KEY_PREFIX = "python ";
const STATE_KEY = "engine.state";
const NO_FIELDS: Contents["fields"] = new Map();
/** A tuple in a key may hold tuples, to this depth. */
const MAX_KEY_DEPTH = 8;
/** A key that leads to more objects than this is taken for itself alone. The paths through a graph are countless. */
const MAX_KEY_OBJECTS = 1000;

/** An `int` is a bigint here, so that it differs from the `float` of the same value. */
export class PythonThings implements Things {
  /** By address. Each owns a reference. */
  private readonly known = new VersionedMap<Value, Thing>();
  /** A dict finds a tuple by its value, so one thing stands for all the equal keys. */
  private readonly keys = new VersionedMap<string, Thing>();
  private readonly scopes = new VersionedMap<string, Thing>();
  private readonly burials: Burials;
  private readonly types: Record<"str" | "list" | "tuple", Value>;

  constructor(private readonly parts: Parts) {
    const { runtime } = parts.objects;
    this.burials = new Burials(parts, this, this.known);
    this.types = {
      str: runtime.address("PyUnicode_Type"),
      list: runtime.address("PyList_Type"),
      tuple: runtime.address("PyTuple_Type"),
    };
  }

  save(copy: Copy): void {
    for (const part of [this.known, this.keys, this.scopes, this.burials]) copy.add(part);
  }

  /** The script has loaded this text. */
  noteSource(source: string): void {
    this.burials.noteSource(source);
  }

  scope(file: string): Thing {
    this.burials.suspend();
    const { objects, prelude, values } = this.parts;
    const thing = objects.using(prelude.call("scope", values.newString(file)), (scope) => this.thing(scope));
    if (this.scopes.get(file) !== thing) this.scopes.set(file, thing);
    return thing;
  }

  callback(reference: number): Thing {
    return this.thing(reference);
  }

  read(thing: Thing): Contents {
    return this.readWith(thing, (key) => this.key(key));
  }

  private readWith({ address }: Thing, keyFor: (key: Item) => Item): Contents {
    this.burials.suspend();
    const { objects, prelude, values } = this.parts;
    const { heap } = objects;
    const type = objects.typeOf(address);
    if (type === this.types.list) return { kind: "data", type: "list", fields: NO_FIELDS, items: this.items(address) };
    if (type === this.types.tuple) {
      return { kind: "frozen", type: "tuple", fields: NO_FIELDS, items: this.items(address) };
    }
    if (values.handle(address) !== undefined) {
      const id = heap.f64[(address >> 3) + FLOAT.value];
      return { kind: "constant", type: `handle ${id}`, fields: NO_FIELDS, items: [] };
    }
    return objects.using(prelude.call("read", objects.hold(address)), (result) => {
      const part = (index: number): Value => heap.word(heap.word(result, LIST.items), index);
      const [keys, held] = [this.items(part(2)), this.items(part(3))];
      return {
        kind: prelude.string(part(0)) as Contents["kind"],
        type: prelude.string(part(1)),
        fields: keys.length === 0 ? NO_FIELDS : new Map(keys.map((key, at) => [keyFor(key), held[at] as Item])),
        items: this.items(part(4)),
      };
    });
  }

  write({ address }: Thing, { fields, items }: Pick<Contents, "fields" | "items">): void {
    const { objects, prelude } = this.parts;
    const lists = [[...fields.keys()], [...fields.values()], items].map((list) => this.newList(list));
    prelude.run("write", objects.hold(address), ...lists);
  }

  keepOnly(things: ReadonlySet<Thing>): void {
    const { prelude, values } = this.parts;
    this.burials.suspend();
    const scopes = new Set(this.scopes.keys().map((file) => this.scopes.get(file)));
    const stays = (thing: Thing): boolean => things.has(thing) || scopes.has(thing);
    const dropped: Thing[] = [];
    this.known.forEach((thing, address) => {
      if (!stays(thing)) dropped.push(this.known.delete(address) as Thing);
    });
    if (dropped.length > 0) {
      this.keys.forEach((thing, text) => {
        if (!stays(thing)) this.keys.delete(text);
      });
    }
    values.calls.entered(() =>
      prelude.run(
        "settle",
        values.newList(dropped.length, (index) => (dropped[index] as Thing).address),
      ),
    );
    this.burials.resume();
  }

  private thing(object: Value): Thing {
    return this.known.get(object) ?? this.known.set(object, new Thing(this.parts.objects.hold(object)));
  }

  private items(sequence: Value): Item[] {
    const items: Item[] = [];
    this.parts.values.list(sequence, (value) => items.push(this.item(value)));
    return items;
  }

  private item(value: Value): Item {
    const { objects, prelude, values } = this.parts;
    const type = objects.typeOf(value);
    if (type === this.types.str) return objects.strings.read(value) ?? this.thing(value);
    if (type === values.floatType) return values.quickNumber(value);
    if (type === values.intType) {
      const number = values.number(value) as number | bigint;
      return typeof number === "number" ? BigInt(number) : this.thing(value);
    }
    if (type === prelude.exports.Key) {
      const text = objects.strings.read(value);
      return text === STATE_KEY ? STATE : Symbol.for(KEY_PREFIX + text);
    }
    return value === objects.none ? null : (values.boolean(value) ?? this.thing(value));
  }

  private key(item: Item): Item {
    if (!(item instanceof Thing)) return item;
    const room = { objects: MAX_KEY_OBJECTS };
    const text = this.valueText(item, 0, room);
    if (text[0] === "#" || room.objects < 0) return item;
    return this.keys.get(text) ?? this.keys.set(text, item);
  }

  /** The same for equal values. For what is only equal to itself, it is "#" and the address. */
  private valueText(item: Item, depth: number, room: { objects: number }): string {
    if (!(item instanceof Thing)) return typeof item === "string" ? JSON.stringify(item) : typeof item + String(item);
    if (depth === MAX_KEY_DEPTH || !this.comparesByValue(item.address) || --room.objects < 0) return `#${item.address}`;
    // Not through `key`, since a key may hold the set that it is in.
    const { kind, type, fields, items } = this.readWith(item, (key) => key);
    if (kind !== "frozen" && kind !== "constant") return `#${item.address}`;
    const texts = (list: Iterable<Item>): string[] => [...list].map((one) => this.valueText(one, depth + 1, room));
    // The attributes of a tuple are no part of its value.
    const isTuple = this.comparisonOf(this.parts.objects.typeOf(item.address)) === this.comparisonOf(this.types.tuple);
    const compared = [...fields].filter(([key]) => !isTuple || typeof key === "symbol");
    return `${type}(${compared.map(texts).sort().join(";")})[${texts(items)}]`;
  }

  private comparesByValue(object: Value): boolean {
    const { objects, prelude } = this.parts;
    const byIdentity = this.comparisonOf(objects.typeOf(prelude.exports.generator)); // which has that of `object`
    return this.comparisonOf(objects.typeOf(object)) !== byIdentity;
  }

  private comparisonOf(type: Value): number {
    return this.parts.objects.heap.word(type, TYPE.compare);
  }

  private newList(items: readonly Item[]): Value {
    return this.parts.values.newList(items.length, (index) => this.newValue(items[index] as Item));
  }

  private newValue(item: Item): Value {
    const { objects, prelude, values } = this.parts;
    if (item instanceof Thing) return objects.hold(item.address);
    if (item === null) return objects.none;
    if (typeof item === "string") return values.newString(item);
    if (typeof item === "number") return values.newFloat(item);
    if (typeof item === "bigint") return values.newInteger(Number(item));
    if (typeof item === "boolean") return values.newBoolean(item);
    return prelude.call(
      "Key",
      values.newString(item === STATE ? STATE_KEY : (Symbol.keyFor(item) ?? "").slice(KEY_PREFIX.length)),
    );
  }
}
