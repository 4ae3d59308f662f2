// The functions that the bridge adds to QuickJS's binary. The library's own C interface allocates a
// box for each value that it hands over, and leaves out much that a host needs.

import type { ValueType } from "../../../src/host/meter/assemble.js";
import {
  BYTECODE,
  CONTEXT,
  DECODED_ARGUMENTS,
  FLOAT_BIAS,
  FRAME,
  FUNCTION,
  FUNCTION_CLASSES,
  KNOWN_CALLEES_MASK,
  NAN_TAG,
  OBJECT,
  PLACE,
  RUNTIME,
  TAG,
  TOP_LEVEL_ATOM,
  WATCH,
} from "./layout.js";

export interface Addition {
  readonly params: Readonly<Record<string, ValueType>>;
  readonly locals?: Readonly<Record<string, ValueType>>;
  readonly result?: ValueType | undefined;
  readonly code: string;
}

/** The indexes of functions in the pinned binary, which has no names, by their names in its source. */
export const FUNCTIONS = {
  qts_host_load_module_source: 5,
  qts_host_normalize_module: 6,
  runtime_keepalive_clear: 10,
  qts_host_call_function: 17,
  qts_host_ref_free: 18,
  JS_FreeValue: 19,
  JS_FreeAtom: 25,
  JS_Call: 28,
  JS_DefinePropertyValue: 30,
  dbuf_put_u32: 31,
  JS_GetPropertyInternal: 24,
  JS_ValueToAtom: 49,
  add_pc2line_info: 55,
  JS_NewArray: 66,
  emit_source_pos: 98,
  JS_NewObjectProtoClass: 105,
  JS_DefineProperty: 120,
  js_poll_interrupts: 127,
  JS_Throw: 138,
  free_var_ref: 141,
  free: 142,
  malloc: 150,
  js_parse_destructuring_element: 209,
  JS_CallInternal: 221,
  js_parse_statement_or_decl: 229,
  add_export_entry: 231,
  JS_NewObjectFromShape: 254,
  JS_GetModuleNamespace: 256,
  js_parse_function_decl2: 266,
  JS_NewPromiseCapability: 287,
  js_parse_class: 377,
  __JS_FreeValueRT: 463,
  JS_Eval: 556,
  js_create_function: 652,
  js_parse_source_element: 653,
  JS_RunGCInternal: 731,
  realloc: 775,
  JS_EvalFunction: 777,
} as const;

/** Code that goes into a function of the binary. `offset` counts from the start of its body. */
export interface Insertion {
  readonly into: number;
  readonly offset: number | "start";
  readonly code: string;
}

export const tagged = (tag: number): string => `i64.const ${BigInt(tag) << 32n}`;

/** How the host passes an argument without a BigInt: as it is, by its address, or as a pointer with a known tag. */
const PASSING = {
  int: "",
  value: "i64.load 0",
  object: `i64.extend_i32_u ${tagged(TAG.object)} i64.or`,
  module: `i64.extend_i32_u ${tagged(TAG.module)} i64.or`,
};

/** A result that is a value goes to the address in one more parameter. */
function door(target: keyof typeof FUNCTIONS, params: (keyof typeof PASSING)[], result?: "int" | "value"): Addition {
  const call = `${params.map((kind, index) => `local.get ${index} ${PASSING[kind]}`).join(" ")} call $${target}`;
  const names = [...params.keys(), ...(result === "value" ? ["out"] : [])];
  return {
    params: Object.fromEntries(names.map((name) => [`p${name}`, "i32"])),
    result: result === "int" ? "i32" : undefined,
    code: result === "value" ? `local.get $pout ${call} i64.store 0` : call,
  };
}

/** The size of an allocation, from the C allocator's header below it. */
const chunkSize = (pointer: string): string =>
  `local.get ${pointer} i32.const 4 i32.sub i32.load 0 i32.const -8 i32.and`;
const ALLOCATED = RUNTIME.allocated - RUNTIME.mallocState;
const count = (operation: string, bytes: string): string =>
  `local.get $state local.get $state i32.load ${ALLOCATED} ${bytes} ${operation} i32.store ${ALLOCATED}`;

/** Each is exported under its name. binary.ts declares their types. */
export const ADDITIONS: Readonly<Record<string, Addition>> = {
  // The code of every native function. The host reads each argument as a float, which is NaN for
  // what is no number. It gives the address of its result, or 0 for the float in `numberResult`.
  callHost: {
    params: { context: "i32", this: "i64", count: "i32", argv: "i32", magic: "i32" },
    locals: { at: "i32", end: "i32", bits: "i64", number: "f64" },
    result: "i64",
    code: `
      i32.const 0  local.get $this  i64.store ${PLACE.receiver}
      local.get $count  i32.const ${DECODED_ARGUMENTS}
      local.get $count  i32.const ${DECODED_ARGUMENTS}  i32.lt_u  select  i32.const 3  i32.shl  local.tee $end
      if loop
        local.get $at
        local.get $argv  local.get $at  i32.add  i64.load 0  local.tee $bits
        i32.wrap_i64  f64.convert_i32_s  i64.reinterpret_f64
        local.get $bits  ${tagged(FLOAT_BIAS)}  i64.add
        local.get $bits  ${tagged(TAG.int + 1)}  i64.lt_u  select
        i64.store ${PLACE.numbers}
        local.get $at  i32.const 8  i32.add  local.tee $at  local.get $end  i32.lt_u  br_if 0
      end end
      local.get $magic  local.get $count  local.get $argv  i32.const 0  i32.const 0
      call $qts_host_call_function  local.tee $at
      if  local.get $at  i64.load 0  return  end

      i32.const 0  f64.load ${PLACE.numberResult}  local.tee $number  i64.reinterpret_f64  local.tee $bits
      local.get $number  i32.trunc_sat_f64_s  local.tee $at  f64.convert_i32_s  i64.reinterpret_f64  i64.eq
      if  local.get $at  i64.extend_i32_u  return  end
      local.get $bits  ${tagged(FLOAT_BIAS)}  i64.sub  ${tagged(NAN_TAG)}
      local.get $number  local.get $number  f64.eq  select`,
  },

  // This build counts 8 bytes for an allocation of any size, so its collector would never notice
  // large cyclic garbage. These count the real sizes.
  allocate: {
    params: { state: "i32", size: "i32" },
    locals: { pointer: "i32" },
    result: "i32",
    code: `
      local.get $size  call $malloc  local.tee $pointer
      if  ${count("i32.add", chunkSize("$pointer"))}  end
      local.get $pointer`,
  },
  deallocate: {
    params: { state: "i32", pointer: "i32" },
    code: `local.get $pointer  if  ${count("i32.sub", chunkSize("$pointer"))}  local.get $pointer  call $free  end`,
  },
  reallocate: {
    params: { state: "i32", pointer: "i32", size: "i32" },
    locals: { before: "i32", moved: "i32" },
    result: "i32",
    code: `
      local.get $size  i32.eqz
      if  local.get $state  local.get $pointer  call $deallocate  i32.const 0  return  end
      local.get $pointer  i32.eqz
      if  local.get $state  local.get $size  call $allocate  return  end
      ${chunkSize("$pointer")}  local.set $before
      local.get $pointer  local.get $size  call $realloc  local.tee $moved
      if  ${count("i32.add", `${chunkSize("$moved")}  local.get $before  i32.sub`)}  end
      local.get $moved`,
  },
  usableSize: {
    params: { pointer: "i32" },
    result: "i32",
    code: `
      local.get $pointer  if  ${chunkSize("$pointer")}  i32.const 4  i32.sub  return  end
      i32.const 0`,
  },
  // QuickJS collects when its heap has grown by half, which near the limit is too late. This brings
  // it forward to when a quarter of the room that is left has gone.
  collectInTime: {
    params: { runtime: "i32" },
    locals: { bytes: "i32" },
    code: `
      local.get $runtime  i32.load ${RUNTIME.mostAllocated}  local.get $runtime  i32.load ${RUNTIME.allocated}
      local.tee $bytes  i32.sub  i32.const 2  i32.shr_s  local.get $bytes  i32.add  local.tee $bytes
      local.get $runtime  i32.load ${RUNTIME.collectAt}  i32.lt_u
      if  local.get $runtime  local.get $bytes  i32.store ${RUNTIME.collectAt}  end`,
  },

  hasCode: {
    params: { object: "i32" },
    result: "i32",
    code: `
      i64.const ${FUNCTION_CLASSES.reduce((bits, id) => bits | (1n << BigInt(id)), 0n)}
      local.get $object  i32.load16_u ${OBJECT.classId}  i64.extend_i32_u  i64.shr_u  i32.wrap_i64  i32.const 1  i32.and`,
  },
  // Whether the host has heard of this callee already, and the line of the top level is still the same.
  isKnownCall: {
    params: { key: "i32" },
    locals: { frame: "i32", caller: "i32" },
    result: "i32",
    code: `
      local.get $key  i32.const 1  i32.shr_s  i32.const ${KNOWN_CALLEES_MASK}  i32.and  i32.load ${PLACE.knownCallees}
      local.get $key  i32.sub  if  i32.const 0  return  end
      i32.const 0  i32.load ${PLACE.context}  i32.load ${CONTEXT.runtime}  i32.load ${RUNTIME.frame}  local.set $frame
      loop
        local.get $frame  i32.eqz  if  i32.const 0  return  end
        local.get $frame  i32.load ${FRAME.function}  local.tee $caller  call $hasCode
        if
          local.get $caller  i32.load ${FUNCTION.bytecode}  i32.load ${BYTECODE.name}  i32.const ${TOP_LEVEL_ATOM}  i32.sub
          if  i32.const 1  return  end
          local.get $frame  i32.load ${FRAME.pc}  i32.const 0  i32.load ${PLACE.knownLine}  i32.sub
          i32.const 0  i32.load ${PLACE.knownLineBytes}  i32.lt_u  return
        end
        local.get $frame  i32.load ${FRAME.previous}  local.set $frame
        i32.const 1  br_if 0
      end
      i32.const 0`,
  },
  // Tells the host of a call that `PLACE.watch` asks for, by an import that is otherwise idle.
  watchCall: {
    params: { callee: "i64", count: "i32", argv: "i32" },
    locals: { object: "i32", tag: "i32", code: "i32" },
    code: `
      local.get $callee  i32.wrap_i64  local.set $object
      local.get $callee  i64.const 32  i64.shr_u  i32.wrap_i64  local.tee $tag  i32.const ${TAG.object}  i32.sub  i32.eqz
      if  local.get $object  call $hasCode  if  local.get $object  i32.load ${FUNCTION.bytecode}  local.set $code  end  end
      i32.const 0  i32.load ${PLACE.watch}  i32.const ${WATCH.allCalls}  i32.and
      if
        local.get $code  local.get $object  local.get $code  select  call $isKnownCall  if  return  end
      else
        local.get $code  i32.eqz  if  return  end
        local.get $code  i32.load8_u ${BYTECODE.isOutdated}  i32.eqz  if  return  end
      end
      local.get $object  local.get $tag  local.get $count  local.get $argv  call $qts_host_load_module_source  drop`,
  },

  destroy: {
    params: { runtime: "i32", pointer: "i32", tag: "i32" },
    code: `
      local.get $runtime
      local.get $pointer  i64.extend_i32_u  local.get $tag  i64.extend_i32_u  i64.const 32  i64.shl  i64.or
      call $__JS_FreeValueRT`,
  },
  call: door("JS_Call", ["int", "object", "value", "int", "int"], "value"),
  newObject: door("JS_NewObjectProtoClass", ["int", "value", "int"], "value"),
  newArray: door("JS_NewArray", ["int"], "value"),
  newPromise: door("JS_NewPromiseCapability", ["int", "int"], "value"),
  get: door("JS_GetPropertyInternal", ["int", "object", "int", "object", "int"], "value"),
  define: door("JS_DefinePropertyValue", ["int", "object", "int", "value", "int"], "int"),
  defineAccessor: door("JS_DefineProperty", ["int", "object", "int", "value", "value", "value", "int"], "int"),
  atomOf: door("JS_ValueToAtom", ["int", "value"], "int"),
  freeAtom: door("JS_FreeAtom", ["int", "int"]),
  raise: door("JS_Throw", ["int", "value"]),
  evaluate: door("JS_Eval", ["int", "int", "int", "int", "int"], "value"),
  runModule: door("JS_EvalFunction", ["int", "module"], "value"),
  namespaceOf: door("JS_GetModuleNamespace", ["int", "int"], "value"),
  releaseVariable: door("free_var_ref", ["int", "int"]),
  collect: door("JS_RunGCInternal", ["int", "int"]),
};
