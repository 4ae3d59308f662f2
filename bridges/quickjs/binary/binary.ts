// QuickJS's binary: how it is compiled, and what it exports.
import { compileRuntime, type RuntimeBinary } from "../../../src/host/meter/compile.js";
import { loadOnce } from "../../../src/host/runtime/load-once.js";

/** Raise this with any change to the patches, to `PLACE`, or to what an instance does before its image is taken. */
export const BINARY_VERSION = 11;
/** The main loop polls by itself. `callHost`, the first addition, has only a short loop. */
const [INTERPRETER, CALL_HOST] = [221, 1340];
const BINARY: RuntimeBinary = {
  specifier: "@jitl/quickjs-wasmfile-release-sync/wasm",
  bytes: 503_134,
  exempt: [INTERPRETER, CALL_HOST],
  patch: { version: BINARY_VERSION, apply: async (binary) => (await import("./patch.js")).patch(binary) },
};

/** What additions.ts exports. `value` and `out` are addresses of values; `object` is a pointer. */
export interface Exports {
  allocate(state: number, bytes: number): number;
  deallocate(state: number, pointer: number): void;
  destroy(runtime: number, pointer: number, tag: number): void;
  call(context: number, fn: number, receiver: number, count: number, argv: number, out: number): void;
  newObject(context: number, prototype: number, classId: number, out: number): void;
  newArray(context: number, out: number): void;
  /** Its `resolve` and `reject` go to the two values at `settlers`. */
  newPromise(context: number, settlers: number, out: number): void;
  get(context: number, object: number, atom: number, receiver: number, mustExist: 0, out: number): void;
  /** Takes over the value. */
  define(context: number, object: number, atom: number, value: number, flags: number): number;
  defineAccessor(
    context: number,
    object: number,
    atom: number,
    _: number,
    get: number,
    set: number,
    flags: number,
  ): void;
  atomOf(context: number, value: number): number;
  freeAtom(context: number, atom: number): void;
  /** Takes over the value. */
  raise(context: number, value: number): void;
  evaluate(context: number, source: number, bytes: number, file: number, flags: number, out: number): void;
  /** Takes over one reference to the module. */
  runModule(context: number, module: number, out: number): void;
  /** The module must be linked. */
  namespaceOf(context: number, module: number, out: number): void;
  releaseVariable(runtime: number, variable: number): void;
  collect(runtime: number, weakToo: 1): void;
}

/** The library's own exports that are used, under their minified names. */
export interface LibraryExports {
  /** __wasm_call_ctors */ u(): void;
  /** QTS_NewRuntime */ K(): number;
  /** free */ M(pointer: number): void;
  /** QTS_NewContext */ N(runtime: number, intrinsics: 0): number;
  /** QTS_ExecutePendingJob */ ga(runtime: number, most: number, lastContext: number): number;
  /** QTS_RuntimeEnableInterruptHandler */ Fa(runtime: number): void;
  /** _emscripten_stack_restore */ Ma(pointer: number): void;
  /** emscripten_stack_get_current */ Oa(): number;
}

export const compileQuickJs = loadOnce((platform) => compileRuntime(platform, BINARY));
export const compileQuickJsForCrowds = loadOnce((platform) => compileRuntime(platform, BINARY, true));
