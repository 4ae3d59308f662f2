// The lengths of lists that arrived with a null at their end, which a Lua table cannot hold.
import { INTEGER, TABLE } from "./binary/layout.js";
import type { Lua } from "./parts.js";

export class ListLengths {
  /** A table with weak keys, from list to length. */
  private readonly lengths: number;
  private isUsed = false;

  constructor(private readonly lua: Lua) {
    this.lengths = lua.tables.push(0, 0);
    lua.tables.push(0, 1);
    lua.setField("__mode", () => lua.strings.push("k"));
    lua.tables.setMetatable();
    lua.references.keep();
  }

  save(): boolean {
    return this.isUsed;
  }

  load(isUsed: boolean): void {
    this.isUsed = isUsed;
  }

  /** Zero for any other list. */
  get(list: number): number {
    if (!this.isUsed) return 0;
    const { runtime } = this.lua;
    this.pushKey(list);
    runtime.api.lua_rawget(runtime.scratch, -2);
    const length = runtime.pop(runtime.scratch);
    runtime.pop(runtime.scratch);
    return runtime.tag(length) === INTEGER ? runtime.word(length) : 0;
  }

  set(list: number, length: number): void {
    const { runtime, tables } = this.lua;
    this.isUsed = true;
    this.pushKey(list);
    runtime.push(runtime.scratch, INTEGER, length);
    tables.setField();
    runtime.pop(runtime.scratch);
  }

  private pushKey(list: number): void {
    const { runtime } = this.lua;
    runtime.push(runtime.scratch, TABLE, this.lengths);
    runtime.push(runtime.scratch, TABLE, list);
  }
}
