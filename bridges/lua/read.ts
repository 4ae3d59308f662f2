// Reads Lua's values in place. Nothing here allocates or runs a script's code, so addresses stay valid.
import { BadValue, badKey, invalidText } from "../../src/host/values/bad-value.js";
import type { Value, ValueKind, ValueReading } from "../../src/host/values/values.js";
import {
  C_FUNCTION,
  FALSE,
  FLOAT,
  Global,
  HIGH_WORD,
  INTEGER,
  LIGHT_C_FUNCTION,
  LIGHT_USERDATA,
  LONG_STRING,
  LUA_FUNCTION,
  Node,
  SHORT_STRING,
  SLOT,
  TABLE,
  TRUE,
  USERDATA,
} from "./binary/layout.js";
import type { ListLengths } from "./list-lengths.js";
import type { Lua } from "./parts.js";
import type { Runtime } from "./runtime.js";
import type { Tables } from "./tables.js";

/** Integers whose upper word is within this are exact as numbers. */
const SAFE_UPPER_WORD = 2 ** 21 - 1;
const NOT_A_LIST = -1;

type Visit = (key: string, item: Value) => void;

export class Reading implements ValueReading {
  /** For showing the state, whose maps may have numbers and booleans as keys. */
  anyKeys = false;
  protected readonly runtime: Runtime;
  protected readonly tables: Tables;
  /** How many items `lastPosition` found. */
  private items = 0;

  constructor(
    protected readonly lua: Lua,
    readonly lengths: ListLengths,
  ) {
    this.runtime = lua.runtime;
    this.tables = lua.tables;
  }

  kind(value: Value): ValueKind {
    switch (this.runtime.tag(value)) {
      case INTEGER:
      case FLOAT:
        return "number";
      case SHORT_STRING:
      case LONG_STRING:
        return this.lua.strings.read(this.runtime.word(value)) === undefined ? "bytes" : "string";
      case TRUE:
      case FALSE:
        return "boolean";
      case TABLE:
        return this.tableKind(this.runtime.word(value));
      case USERDATA:
        return "handle";
      default:
        return this.isAbsent(value) ? "absent" : "other";
    }
  }

  private tableKind(table: number): "list" | "map" {
    const last = this.lastPosition(table);
    if (last === NOT_A_LIST) return "map";
    if (this.tables.isMarkedList(table)) return "list";
    if (last === this.items) return last === 0 ? "map" : "list";
    if (this.anyKeys) return "map";
    throw new BadValue(
      "is a table whose number keys have gaps. A list needs the keys 1 to n, and a map only string keys. " +
        "To send the gaps as nulls, mark it with engine.list.",
    );
  }

  typeName(value: Value): string {
    return this.runtime.tag(value) === USERDATA ? "a handle" : this.lua.typeOf(this.runtime.tag(value));
  }

  isAbsent(value: Value): boolean {
    return this.tables.isNil(value);
  }

  /** A light userdata stands for the coroutine that an async function resumes. No script can make one. */
  isFunction(value: Value): boolean {
    const tag = this.runtime.tag(value);
    return tag === LUA_FUNCTION || tag === LIGHT_C_FUNCTION || tag === C_FUNCTION || tag === LIGHT_USERDATA;
  }

  boolean(value: Value): boolean | undefined {
    const tag = this.runtime.tag(value);
    return tag === TRUE || tag === FALSE ? tag === TRUE : undefined;
  }

  number(value: Value): number | bigint | undefined {
    return this.numberAt(value, this.runtime.tag(value));
  }

  numberAt(payload: number, tag: number): number | bigint | undefined {
    const { runtime } = this;
    if (tag === FLOAT) return runtime.f64[payload >> 3];
    if (tag !== INTEGER) return undefined;
    const low = runtime.word(payload);
    const high = runtime.word(payload + HIGH_WORD);
    if (high === low >> 31) return low;
    return Math.abs(high) <= SAFE_UPPER_WORD ? high * 2 ** 32 + (low >>> 0) : (BigInt(high) << 32n) + BigInt(low >>> 0);
  }

  string(value: Value): string | undefined {
    if (!this.lua.isString(value)) return undefined;
    const text = this.lua.strings.read(this.runtime.word(value));
    if (text === undefined) throw invalidText();
    return text;
  }

  bytes(value: Value): Uint8Array | undefined {
    return this.lua.isString(value) ? this.lua.strings.bytes(this.runtime.word(value)).slice() : undefined;
  }

  /** Only the host makes userdata, so each one is a handle. */
  handle(value: Value): number | undefined {
    const { runtime } = this;
    return runtime.tag(value) === USERDATA ? runtime.handleId(runtime.word(value)) : undefined;
  }

  identity(value: Value): number {
    return this.runtime.word(value);
  }

  list(value: Value, visit: (item: Value) => void): boolean {
    const { runtime, tables } = this;
    const length = this.listLength(value);
    if (length === NOT_A_LIST) return false;
    const table = runtime.word(value);
    const array = tables.array(table);
    const inArray = Math.min(length, tables.arraySize(table));
    for (let index = 0; index < inArray; index++) visit(array + index * SLOT);
    if (inArray === length) return true;

    const nodes = new Map<number, Value>();
    for (let node = tables.nodes(table), end = tables.nodesEnd(table); node < end; node += Node.size) {
      if (!tables.isNil(node)) nodes.set(tables.position(node), node);
    }
    for (let position = inArray + 1; position <= length; position++) {
      visit(nodes.get(position) ?? runtime.global + Global.nil);
    }
    return true;
  }

  numbers(value: Value, limit: number): number[] | undefined {
    const { runtime, tables } = this;
    const length = this.listLength(value);
    const table = runtime.word(value);
    if (length === NOT_A_LIST || length > limit || length > tables.arraySize(table)) return undefined;
    const numbers = new Array<number>(length);
    for (let index = 0, item = tables.array(table); index < length; index++, item += SLOT) {
      const tag = runtime.tag(item);
      if (tag === FLOAT) numbers[index] = runtime.f64[item >> 3] as number;
      else if (tag === INTEGER) numbers[index] = runtime.word(item + HIGH_WORD) * 2 ** 32 + (runtime.word(item) >>> 0);
      else return undefined;
    }
    return numbers;
  }

  /** In the order of the keys, since Lua's own order depends on the table's history. */
  map(value: Value, visit: Visit): boolean {
    const keys: string[] = [];
    const items: Value[] = [];
    const isMap = this.struct(value, (key, item) => {
      keys.push(key);
      items.push(item);
    });
    for (const index of sortedOrder(keys)) visit(keys[index] as string, items[index] as Value);
    return isMap;
  }

  struct(value: Value, visit: Visit): boolean {
    const { runtime, tables } = this;
    if (runtime.tag(value) !== TABLE) return false;
    const table = runtime.word(value);
    tables.noteScan(table);
    for (let index = 0, size = tables.arraySize(table); index < size; index++) {
      const item = tables.array(table) + index * SLOT;
      if (tables.isNil(item)) continue;
      if (!this.anyKeys) throw badKey("number");
      visit(String(index + 1), item);
    }
    for (let node = tables.nodes(table), end = tables.nodesEnd(table); node < end; node += Node.size) {
      if (!tables.isNil(node)) visit(this.keyOf(node), node);
    }
    return true;
  }

  private keyOf(node: number): string {
    const { runtime, lua } = this;
    const tag = runtime.byte(node + Node.keyTag);
    if (tag === SHORT_STRING || tag === LONG_STRING) {
      const string = runtime.word(node + Node.key);
      const key = this.anyKeys ? lua.strings.show(string) : lua.strings.read(string);
      if (key === undefined) throw invalidText();
      return key;
    }
    if (!this.anyKeys) throw badKey(lua.typeOf(tag));
    return String(
      tag === TRUE || tag === FALSE ? tag === TRUE : (this.numberAt(node + Node.key, tag) ?? lua.typeOf(tag)),
    );
  }

  private listLength(value: Value): number {
    if (this.runtime.tag(value) !== TABLE) return NOT_A_LIST;
    const table = this.runtime.word(value);
    const last = this.lastPosition(table);
    return last !== NOT_A_LIST && this.tables.isMarkedList(table) ? Math.max(last, this.lengths.get(table)) : last;
  }

  /** The greatest key, if all of them are places in a list. */
  private lastPosition(table: number): number {
    const { tables } = this;
    tables.noteScan(table);
    let last = 0;
    let items = 0;
    for (let node = tables.nodes(table), end = tables.nodesEnd(table); node < end; node += Node.size) {
      if (tables.isNil(node)) continue;
      const position = tables.position(node);
      if (position === 0) return NOT_A_LIST;
      last = Math.max(last, position);
      items++;
    }
    const array = tables.array(table);
    for (let index = tables.arraySize(table) - 1; index >= 0; index--) {
      if (tables.isNil(array + index * SLOT)) continue;
      if (index >= last) last = index + 1;
      items++;
    }
    this.items = items;
    return last;
  }
}

/** The indexes of the keys, in the keys' order. Most maps are tiny, and `sort` is slow to get going. */
function sortedOrder(keys: readonly string[]): number[] {
  const isBefore = (a: number, b: number): boolean => (keys[a] as string) < (keys[b] as string);
  if (keys.length > 12) return [...keys.keys()].sort((a, b) => (isBefore(a, b) ? -1 : 1));
  const order: number[] = [];
  for (let index = 0; index < keys.length; index++) {
    let place = index;
    for (; place > 0 && isBefore(index, order[place - 1] as number); place--) order[place] = order[place - 1] as number;
    order[place] = index;
  }
  return order;
}
