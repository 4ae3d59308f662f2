// Lua's values for the host. Each new one is pushed on the scratch stack, and its owner takes it from there.
import { luaName } from "../../src/generate/spelling.js";
import type { Rejection } from "../../src/host/promises.js";
import { tooDeep } from "../../src/host/values/budget.js";
import type { Caller, Reader, Value, Values, Writer } from "../../src/host/values/values.js";
import type { CallbackType, HandleType, StructType } from "../../src/spec/model.js";
import { FALSE, FLOAT, HIGH_WORD, INTEGER, NIL, SLOT, TRUE } from "./binary/layout.js";
import type { Calls } from "./calls.js";
import type { HandleObjects } from "./handles.js";
import { ListLengths } from "./list-lengths.js";
import type { Lua } from "./parts.js";
import { Reading } from "./read.js";

type Item = (index: number) => Value;

export class LuaValues extends Reading implements Values {
  readonly firstIndex = 1;
  readonly signedU64 = true;
  readonly dropsAbsentItems = true;
  readonly receiverHint = " Call a method with a colon, as in object:method().";
  readonly spell = luaName;

  constructor(
    lua: Lua,
    private readonly calls: Calls,
    private readonly handles: HandleObjects,
  ) {
    super(lua, new ListLengths(lua));
  }

  newAbsent(): Value {
    return this.runtime.push(this.runtime.scratch, NIL, 0);
  }

  newBoolean(value: boolean): Value {
    return this.runtime.push(this.runtime.scratch, value ? TRUE : FALSE, 0);
  }

  newInteger(value: number): Value {
    return this.newWords(value | 0, Math.floor(value / 2 ** 32));
  }

  newWideInteger(value: bigint): Value {
    return this.newWords(Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n)));
  }

  private newWords(low: number, high: number): Value {
    const value = this.runtime.push(this.runtime.scratch, INTEGER, low);
    this.runtime.setWord(value + HIGH_WORD, high);
    return value;
  }

  newFloat(number: number): Value {
    const value = this.runtime.push(this.runtime.scratch, FLOAT, 0);
    this.runtime.f64[value >> 3] = number;
    return value;
  }

  newString(value: string): Value {
    return this.lua.strings.push(value);
  }

  newBytes(value: Uint8Array): Value {
    return this.lua.strings.pushBytes(value);
  }

  newHandle(id: number, type: HandleType, live: boolean): Value {
    return this.handles.push(id, type, live);
  }

  newList(length: number, item: Item): Value {
    const { runtime, tables } = this;
    if (!runtime.hasScratchRoom()) throw tooDeep();
    const table = tables.push(length, 0);
    tables.markList(table);
    try {
      for (let index = 0; index < length; index++) {
        item(index);
        tables.setItem(table, index);
      }
    } catch (error) {
      runtime.pop(runtime.scratch);
      throw error;
    }
    if (length > 0 && tables.isNil(tables.array(table) + (length - 1) * SLOT)) this.lengths.set(table, length);
    return runtime.top(runtime.scratch) - SLOT;
  }

  newMap(keys: readonly string[], item: Item): Value {
    const { runtime, tables } = this;
    if (!runtime.hasScratchRoom()) throw tooDeep();
    tables.push(0, keys.length);
    try {
      for (let index = 0; index < keys.length; index++) {
        this.lua.strings.push(keys[index] as string);
        item(index);
        tables.setField();
      }
    } catch (error) {
      runtime.setTop(runtime.scratch, runtime.top(runtime.scratch) - 2 * SLOT); // the key and the table
      throw error;
    }
    return runtime.top(runtime.scratch) - SLOT;
  }

  newStruct(_type: StructType, keys: readonly string[], item: Item): Value {
    return this.newMap(keys, item);
  }

  retain(fn: Value): number {
    return this.calls.retain(fn);
  }

  caller(type: CallbackType, params: readonly Writer[], result: Reader | undefined): Caller {
    return this.calls.caller(type, params, result);
  }

  rejecter(): Caller {
    return (reference, [rejection]) => this.calls.reject(reference, (rejection as Rejection).message);
  }
}
