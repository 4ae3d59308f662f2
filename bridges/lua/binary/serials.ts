// Lua hashes a table or function that is a key by its address, so `pairs` would give such keys in an order that
// depends on all that was ever allocated: on a comment, or a reload. Here each gets a serial number for its hash.
import { assemble } from "../../../src/host/meter/assemble.js";
import { C_FUNCTION, Closure, LUA_FUNCTION, Memory, TAG, Table, THREAD, Thread, USERDATA, Userdata } from "./layout.js";

const MALLOC = 659;

/**
 * It goes just after the object. For a new one, Lua passes its type as the old size: 5 to 8 for a table, a function,
 * a userdata and a thread.
 */
const NUMBER_NEW_OBJECT = `
  local.get $block i32.eqz local.get $type i32.const 5 i32.sub i32.const 4 i32.lt_u i32.and if
    local.get $bytes i32.const 4 i32.add call $malloc local.tee $block if
      i32.const $serial i32.const $serial i32.load 0 i32.const 1 i32.add i32.store 0
      local.get $block local.get $bytes i32.add i32.const $serial i32.load 0 i32.store 0
    end
    local.get $block return
  end`;

/** Of the two values on the stack, it leaves the first unless the key has this tag. */
const unless = (tag: number): string =>
  `local.get $key i32.load ${TAG} i32.const 255 i32.and i32.const ${tag} i32.sub select`;
const closureSize = (upvalueShift: number): string =>
  `local.get $object i32.load ${Closure.upvalueCount} i32.const 255 i32.and i32.const ${upvalueShift} i32.shl
  i32.const ${Closure.upvalues} i32.add`;

const SERIAL_OF_KEY = `
  local.get $key i32.load 0 local.tee $object
  i32.const ${Table.size}
  ${closureSize(2)} ${unless(LUA_FUNCTION)}
  ${closureSize(4)} ${unless(C_FUNCTION)}
  local.get $object i32.load ${Userdata.length} i32.const ${Userdata.contents} i32.add ${unless(USERDATA)}
  i32.const ${Thread.size} ${unless(THREAD)}
  i32.add i32.load 0`;

/** `local.get $key`, `i32.load`. The last one in `mainpositionTV` is in its default case. */
const ADDRESS_OF_KEY = [0x20, 1, 0x28, 2, 0];

/** Edits `l_alloc`, which declares no locals. */
export function numberNewObjects(body: Uint8Array): number[] {
  const names = { block: 1, type: 2, bytes: 3, malloc: MALLOC, serial: Memory.serial };
  return [...body].toSpliced(1, 0, ...assemble(NUMBER_NEW_OBJECT, names));
}

/** Edits `mainpositionTV`. */
export function hashBySerial(body: Uint8Array): number[] {
  const at = body.findLastIndex((_, from) => ADDRESS_OF_KEY.every((byte, offset) => body[from + offset] === byte));
  return [...body].toSpliced(at, ADDRESS_OF_KEY.length, ...assemble(SERIAL_OF_KEY, { key: 1, object: 2 }));
}
