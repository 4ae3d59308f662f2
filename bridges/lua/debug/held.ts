// Lua's values, copied out of its memory, and its tables read through those. Nothing here writes or runs anything.
import { HIGH_WORD, INTEGER, Node, SLOT, TABLE, TAG, Table, TYPE_BITS, USERDATA, Userdata } from "../binary/layout.js";
import type { Lua } from "../parts.js";

export interface Held {
  readonly tag: number;
  /** The address of an object. */
  readonly low: number;
  readonly high: number;
}

export const isNil = ({ tag }: Held): boolean => (tag & TYPE_BITS) === 0;

export class Reader {
  constructor(private readonly lua: Lua) {}

  at(value: number, tagAt = value + TAG): Held {
    const { runtime } = this.lua;
    return { tag: runtime.byte(tagAt), low: runtime.word(value), high: runtime.word(value + HIGH_WORD) };
  }

  /** It does not tell the collector, so it is for a stack or a new object. */
  write({ tag, low, high }: Held, value: number): void {
    this.lua.runtime.set(value, tag, low);
    this.lua.runtime.setWord(value + HIGH_WORD, high);
  }

  push(held: Held, thread = this.lua.runtime.scratch): void {
    this.write(held, this.lua.runtime.push(thread, 0, 0));
  }

  /** `undefined` if it is no string. */
  text({ tag, low }: Held): string | undefined {
    return this.lua.typeOf(tag) === "string" ? this.lua.strings.show(low) : undefined;
  }

  /** Each key that has a value, with the address of that. */
  *entries(table: number): Generator<[key: Held, value: number]> {
    const { tables } = this.lua;
    for (let index = 0; index < tables.arraySize(table); index++) {
      const value = tables.array(table) + index * SLOT;
      if (!tables.isNil(value)) yield [integer(index + 1), value];
    }
    for (let node = tables.nodes(table); node < tables.nodesEnd(table); node += Node.size) {
      if (!tables.isNil(node)) yield [this.at(node + Node.key, node + Node.keyTag), node];
    }
  }

  /** `key` is a value, or the text of a string. It goes through the table, since a new string would be an allocation. */
  field(table: number, key: Held | string): Held | undefined {
    for (const [each, value] of this.entries(table)) {
      const isIt = typeof key === "string" ? this.text(each) === key : each.tag === key.tag && each.low === key.low;
      if (isIt) return this.at(value);
    }
    return undefined;
  }

  /** 0 if it has none of its own. */
  metatableOf({ tag, low }: Held): number {
    if (tag !== TABLE && tag !== USERDATA) return 0;
    return this.lua.runtime.word(low + (tag === TABLE ? Table.metatable : Userdata.metatable));
  }

  metafield(held: Held, name: string): Held | undefined {
    const metatable = this.metatableOf(held);
    return metatable ? this.field(metatable, name) : undefined;
  }
}

export const integer = (number: number): Held => ({ tag: INTEGER, low: number, high: 0 });
export const tableAt = (address: number): Held => ({ tag: TABLE, low: address, high: 0 });
