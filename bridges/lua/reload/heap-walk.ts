// Walks all of Lua's objects.
import {
  Call,
  Closure,
  COLLECTABLE,
  Global,
  Header,
  LUA_FUNCTION,
  Node,
  Proto,
  SHORT_STRING,
  SLOT,
  TABLE,
  Table,
  THREAD,
  Thread,
  UPVALUE,
  Upvalue,
} from "../binary/layout.js";
import type { Lua } from "../parts.js";

export class HeapWalk {
  constructor(private readonly lua: Lua) {}

  /**
   * It leaves out objects that the collector has found dead, as what they point to may be gone. With `since`, it
   * visits only what is newer than that closure.
   */
  forEach(visit: (object: number, tag: number) => void, since = 0): void {
    const { runtime } = this.lua;
    const dead = runtime.byte(runtime.global + Global.currentWhite) ^ Header.whiteBits;
    for (const list of Global.objectLists) {
      for (let object = runtime.word(runtime.global + list); object; object = runtime.word(object + Header.next)) {
        if (object === since) return;
        if (!(runtime.byte(object + Header.marked) & dead))
          visit(object, runtime.byte(object + Header.tag) | COLLECTABLE);
      }
    }
  }

  /** The threads, and the closures whose code has a site. Each reload asks, so it reads the memory directly. */
  threadsAndRevised(): { threads: number[]; closures: number[] } {
    const { i32, u8, global } = this.lua.runtime;
    const [threads, closures]: [number[], number[]] = [[], []];
    const dead = (u8[global + Global.currentWhite] as number) ^ Header.whiteBits;
    for (const list of Global.objectLists) {
      for (
        let object = i32[(global + list) >> 2] as number;
        object;
        object = i32[(object + Header.next) >> 2] as number
      ) {
        const tag = (u8[object + Header.tag] as number) | COLLECTABLE;
        if ((tag !== LUA_FUNCTION && tag !== THREAD) || (u8[object + Header.marked] as number) & dead) continue;
        if (tag === THREAD) threads.push(object);
        else if ((i32[((i32[(object + Closure.proto) >> 2] as number) + Proto.lastLine) >> 2] as number) < 0)
          closures.push(object);
      }
    }
    return { threads, closures };
  }

  /** The keys of a table that are objects, each with the address of its value. */
  entriesOf(table: number): [key: number, value: number][] {
    const { runtime, tables } = this.lua;
    const entries: [number, number][] = [];
    for (let node = tables.nodes(table); node < tables.nodesEnd(table); node += Node.size) {
      const hasObjectKey = runtime.byte(node + Node.keyTag) & COLLECTABLE;
      if (hasObjectKey && !tables.isNil(node)) entries.push([runtime.word(node + Node.key), node]);
    }
    return entries;
  }

  /**
   * Puts each new function wherever its old one is held, and each new table wherever its old one
   * serves as a class. It does not tell the collector, so call it just after a full collection.
   */
  replace(successors: ReadonlyMap<number, number>): void {
    const { runtime, tables } = this.lua;
    const replaceAt = (address: number): void => {
      const successor = successors.get(runtime.word(address));
      if (successor !== undefined) runtime.setWord(address, successor);
    };
    const replaceFunction = (value: number): void => {
      if (runtime.tag(value) === LUA_FUNCTION) replaceAt(value);
    };
    const keys: [table: number, key: number][] = [];

    this.forEach((object, tag) => {
      if (tag === UPVALUE) replaceFunction(runtime.word(object + Upvalue.value));
      if (tag === THREAD) this.forEachVariable(object, replaceFunction);
      if (tag !== TABLE) return;
      replaceAt(object + Table.metatable);
      const array = tables.array(object);
      for (let index = tables.arraySize(object) - 1; index >= 0; index--) replaceFunction(array + index * SLOT);
      for (let node = tables.nodes(object), end = tables.nodesEnd(object); node < end; node += Node.size) {
        if (tables.isNil(node)) continue;
        replaceFunction(node);
        const keyTag = runtime.byte(node + Node.keyTag);
        const key = runtime.word(node + Node.key);
        if (keyTag === LUA_FUNCTION && successors.has(key)) keys.push([object, key]);
        const isOldTable = runtime.tag(node) === TABLE && successors.has(runtime.word(node));
        if (isOldTable && keyTag === SHORT_STRING && this.lua.strings.read(key) === "__index") replaceAt(node);
      }
    });
    for (const [table, key] of keys) this.moveKey(table, key, successors.get(key) as number);
  }

  /** All of a stack but the functions that are running, which go on with the code that they began. */
  private forEachVariable(thread: number, visit: (value: number) => void): void {
    const { runtime } = this.lua;
    let end = runtime.top(thread);
    for (let call = runtime.word(thread + Thread.call); call; call = runtime.word(call + Call.previous)) {
      const fn = runtime.word(call + Call.function);
      for (let slot = fn + SLOT; slot < end; slot += SLOT) visit(slot);
      end = fn;
    }
  }

  /** For a set of listeners, such as `listeners[tick] = true`. The old key goes first, so that the new can have its place. */
  private moveKey(table: number, from: number, to: number): void {
    const { runtime, tables } = this.lua;
    const { scratch } = runtime;
    runtime.push(scratch, TABLE, table);
    runtime.push(scratch, LUA_FUNCTION, to);
    runtime.push(scratch, LUA_FUNCTION, from);
    runtime.api.lua_rawget(scratch, -3);
    runtime.push(scratch, LUA_FUNCTION, from);
    runtime.pushCopy(scratch, runtime.global + Global.nil);
    runtime.api.lua_rawset(scratch, -5);
    tables.setField();
    runtime.pop(scratch);
  }
}
