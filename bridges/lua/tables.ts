// Lua's tables, read in place and built on the scratch stack. No metamethod ever runs.
import { Header, HIGH_WORD, INTEGER, Node, SLOT, TABLE, Table, TYPE_BITS } from "./binary/layout.js";
import type { Runtime } from "./runtime.js";

/** A `table` parameter is the address of a Table, and not of the value that holds it. */
export class Tables {
  constructor(private readonly runtime: Runtime) {}

  array(table: number): number {
    return this.runtime.word(table + Table.array);
  }

  arraySize(table: number): number {
    const limit = this.runtime.word(table + Table.arrayLimit);
    const isHint = this.runtime.byte(table + Table.flags) & Table.limitIsHintBit;
    return isHint && limit > 1 ? 2 ** (32 - Math.clz32(limit - 1)) : limit;
  }

  nodes(table: number): number {
    return this.runtime.word(table + Table.nodes);
  }

  nodesEnd(table: number): number {
    return this.nodes(table) + (Node.size << this.runtime.byte(table + Table.log2Nodes));
  }

  /** Call it before going through a script's table. */
  noteScan(table: number): void {
    this.runtime.noteScan(this.arraySize(table) + (1 << this.runtime.byte(table + Table.log2Nodes)));
  }

  isNil(value: number): boolean {
    return (this.runtime.tag(value) & TYPE_BITS) === 0;
  }

  /** A node's key as a place in a list, or 0 if it cannot be one. */
  position(node: number): number {
    const { runtime } = this;
    const isSmall = runtime.byte(node + Node.keyTag) === INTEGER && runtime.word(node + Node.key + HIGH_WORD) === 0;
    return isSmall ? Math.max(runtime.word(node + Node.key), 0) : 0;
  }

  isMarkedList(table: number): boolean {
    return (this.runtime.byte(table + Table.flags) & Table.listBit) !== 0;
  }

  markList(table: number): void {
    (this.runtime.u8[table + Table.flags] as number) |= Table.listBit;
  }

  /** Pushes a new table. */
  push(items: number, fields: number): number {
    const { runtime } = this;
    runtime.holdCollector();
    runtime.api.lua_createtable(runtime.scratch, items, fields);
    runtime.releaseCollector();
    return runtime.word(runtime.top(runtime.scratch) - SLOT);
  }

  /** Pops a value and the key below it into the table below those. */
  setField(): void {
    this.runtime.api.lua_rawset(this.runtime.scratch, -3);
  }

  /** Pops a value into `table[index + 1]`. */
  setItem(table: number, index: number): void {
    const { runtime } = this;
    const { scratch } = runtime;
    // The collector has finished with a black table, and must be told of what is added to it.
    if (index < this.arraySize(table) && !(runtime.byte(table + Header.marked) & Header.blackBit)) {
      runtime.copy(runtime.pop(scratch), this.array(table) + index * SLOT);
      return;
    }
    const value = runtime.top(scratch) - SLOT;
    runtime.pushCopy(scratch, value);
    runtime.set(value, TABLE, table);
    runtime.api.lua_rawseti(scratch, -2, BigInt(index + 1));
    runtime.pop(scratch);
  }

  /** Pops a table, and makes it the metatable of the value below it. */
  setMetatable(): void {
    this.runtime.api.lua_setmetatable(this.runtime.scratch, -2);
  }
}
