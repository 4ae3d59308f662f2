// Makes and changes the collector's objects directly, for what Lua's own API cannot do.
import {
  Closure,
  COLLECTABLE,
  Global,
  Header,
  LUA_FUNCTION,
  NIL,
  POINTER,
  Table,
  UPVALUE,
  Upvalue,
} from "../binary/layout.js";
import type { Runtime } from "../runtime.js";

type Allocator = (data: number, block: number, oldBytes: number, bytes: number) => number;

/** Nothing here lets the collector run, so a new object has until the next step to be anchored. */
export class Objects {
  constructor(private readonly runtime: Runtime) {}

  /** A closed variable that holds nil. */
  newUpvalue(): number {
    const { runtime } = this;
    const upvalue = this.newObject(UPVALUE, Upvalue.size);
    runtime.setWord(upvalue + Upvalue.value, upvalue + Upvalue.closedValue);
    runtime.set(upvalue + Upvalue.closedValue, NIL, 0);
    return upvalue;
  }

  newClosure(proto: number, upvalues: readonly number[]): number {
    const closure = this.newObject(LUA_FUNCTION, Closure.upvalues + POINTER * upvalues.length);
    this.runtime.u8[closure + Closure.upvalueCount] = upvalues.length;
    this.setClosure(closure, proto, upvalues);
    return closure;
  }

  /** The new closure takes the old one's place among a table's keys. */
  shareSerial(old: number, closure: number): void {
    const { runtime } = this;
    const serial = (each: number): number =>
      each + Closure.upvalues + POINTER * runtime.byte(each + Closure.upvalueCount);
    runtime.setWord(serial(closure), runtime.word(serial(old)));
  }

  /** It must have room for the upvalues. Those that are left over are cleared. */
  setClosure(closure: number, proto: number, upvalues: readonly number[]): void {
    const { runtime } = this;
    runtime.setWord(closure + Closure.proto, proto);
    for (let index = runtime.byte(closure + Closure.upvalueCount) - 1; index >= 0; index--) {
      runtime.setWord(closure + Closure.upvalues + POINTER * index, upvalues[index] ?? 0);
    }
    this.touch(closure, Closure.grayLink);
  }

  /** Two tables exchange their fields and items, without a change to where each of those lies. */
  tradeContents(first: number, second: number): void {
    const { u8 } = this.runtime;
    const held = u8.slice(first + Table.flags, first + Table.metatable);
    u8.copyWithin(first + Table.flags, second + Table.flags, second + Table.metatable);
    u8.set(held, second + Table.flags);
    // The mark of a list belongs to the table itself.
    const lists = (this.runtime.byte(first + Table.flags) ^ this.runtime.byte(second + Table.flags)) & Table.listBit;
    for (const table of [first, second]) {
      (u8[table + Table.flags] as number) ^= lists;
      this.touch(table, Table.grayLink);
    }
  }

  /** As `luaC_barrierback_`: if the collector has finished with this object, it will look at it again. */
  touch(object: number, grayLink: number): void {
    const { runtime } = this;
    if (!(runtime.byte(object + Header.marked) & Header.blackBit)) return;
    runtime.u8[object + Header.marked] = runtime.byte(object + Header.marked) & ~Header.blackBit;
    runtime.setWord(object + grayLink, runtime.word(runtime.global + Global.grayAgain));
    runtime.setWord(runtime.global + Global.grayAgain, object);
  }

  /** As `luaM_realloc_`. For a new object, `oldBytes` is its tag. */
  resize(block: number, oldBytes: number, bytes: number): number {
    const { runtime } = this;
    const allocate = runtime.api.__indirect_function_table.get(
      runtime.word(runtime.global + Global.allocator),
    ) as Allocator;
    const moved = allocate(0, block, oldBytes, bytes);
    if (moved === 0) throw new WebAssembly.RuntimeError("out of memory");
    const debt = runtime.global + Global.debt;
    runtime.setWord(debt, runtime.word(debt) + bytes - (block === 0 ? 0 : oldBytes));
    return moved;
  }

  private newObject(tag: number, bytes: number): number {
    const { runtime } = this;
    const object = runtime.uncounted(() => this.resize(0, tag & ~COLLECTABLE, bytes));
    const all = runtime.global + Global.objectLists[0];
    runtime.setWord(object + Header.next, runtime.word(all));
    runtime.setWord(all, object);
    runtime.u8[object + Header.tag] = tag & ~COLLECTABLE;
    runtime.u8[object + Header.marked] = runtime.byte(runtime.global + Global.currentWhite) & Header.whiteBits;
    return object;
  }
}
