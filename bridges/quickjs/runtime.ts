// One instance of QuickJS's binary, without the library's JavaScript: its imports, its memory and its limits.

import type { ScriptLink } from "../../src/host/bridge.js";
import { Halt } from "../../src/host/errors.js";
import { MEGABYTE } from "../../src/host/limits.js";
import { attachMeter, type Meter } from "../../src/host/meter/attach.js";
import { compileRuntime, type RuntimeBinary } from "../../src/host/meter/compile.js";
import { wasmFunction } from "../../src/host/meter/wasm-function.js";
import type { Platform } from "../../src/host/platform.js";
import { MemoryCopier } from "../../src/host/runtime/memory.js";
import type { Copy } from "../../src/host/state/copy.js";
import {
  BREAK,
  CLASS,
  CLASS_RECORD,
  CONTEXT,
  FRAME,
  INITIAL_PAGES,
  OBJECT,
  PAGE_BYTES,
  PLACE,
  RUNTIME,
  TAG,
} from "./layout.js";
import { Shared } from "./shared.js";
import { StackGuard } from "./stack-guard.js";

/** Raise this with any change to binary/, to `PLACE`, or to what an instance does before its image is taken. */
export const BINARY_VERSION = 6;
/** The main loop polls by itself. `callHost`, the first addition, has only a short loop. */
const [INTERPRETER, CALL_HOST] = [221, 1340];
const BINARY: RuntimeBinary = {
  specifier: "@jitl/quickjs-wasmfile-release-sync/wasm",
  bytes: 503_134,
  exempt: [INTERPRETER, CALL_HOST],
  patch: { version: BINARY_VERSION, apply: async (binary) => (await import("./binary/patch.js")).patch(binary) },
};
const MOST_PAGES = 32_768;
/** More than `JS_NewRuntime` allocates, which it does before sizes are counted. */
const UNCOUNTED_BYTES = 65_536;
const NOT_SUPPORTED = 52;
const TM_BYTES = 44;

/** What binary/additions.ts exports. `value` and `out` are addresses of values; `object` is a pointer. */
export interface Calls {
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
interface LibraryExports {
  /** __wasm_call_ctors */ u(): void;
  /** QTS_NewRuntime */ K(): number;
  /** free */ M(pointer: number): void;
  /** QTS_NewContext */ N(runtime: number, intrinsics: 0): number;
  /** QTS_ExecutePendingJob */ ga(runtime: number, most: number, lastContext: number): number;
  /** QTS_RuntimeEnableInterruptHandler */ Fa(runtime: number): void;
  /** _emscripten_stack_restore */ Ma(pointer: number): void;
  /** emscripten_stack_get_current */ Oa(): number;
}

export type NativeFunction = (count: number, argv: number) => number;

let compiled: Promise<WebAssembly.Module> | undefined;

export function compileQuickJs(platform: Platform): Promise<WebAssembly.Module> {
  compiled ??= compileRuntime(platform, BINARY).catch((error) => {
    compiled = undefined;
    throw error;
  });
  return compiled;
}

export class Runtime {
  // Growing the memory replaces these views, so nothing may hold one across a call into the instance.
  u8: Uint8Array<ArrayBuffer>;
  u16: Uint16Array<ArrayBuffer>;
  i32: Int32Array<ArrayBuffer>;
  f64: Float64Array<ArrayBuffer>;
  readonly calls: Calls;
  /** The JSRuntime and its one JSContext. */
  readonly pointer: number;
  readonly context: number;
  /** The table index of the code of all native functions, and each one's JavaScript by its `magic`. */
  readonly callHost: number;
  readonly natives = new Shared<NativeFunction[]>([], (list) => list.slice());
  readonly stackGuard = new StackGuard(this);
  onException: (frame: number, pc: number) => void = () => {};
  /** For the calls that `PLACE.watch` asks for. A callee with the tag of an int is a coroutine that starts or goes on. */
  onCall: (callee: number, tag: number, count: number, argv: number) => void = () => {};

  private readonly memory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MOST_PAGES });
  private readonly library: LibraryExports;
  private readonly table: WebAssembly.Table;
  /** Its time is up, and the main loop has been asked to stop, since only that knows the line. */
  private interrupted = false;
  private readonly meter: Meter;
  private readonly copier = new MemoryCopier({
    bytes: () => this.u8,
    dataEnd: PLACE.valueStack,
    heapStart: PLACE.heap,
    heapEnd: () => this.i32[BREAK.address >> 2] as number,
  });

  constructor(
    private readonly link: ScriptLink,
    module: WebAssembly.Module,
    image: Uint8Array | undefined,
  ) {
    const { exports } = new WebAssembly.Instance(module, { a: this.imports() });
    const { buffer } = this.memory;
    [this.u8, this.u16] = [new Uint8Array(buffer), new Uint16Array(buffer)];
    [this.i32, this.f64] = [new Int32Array(buffer), new Float64Array(buffer)];
    this.calls = exports as unknown as Calls;
    this.library = exports as unknown as LibraryExports;
    this.table = exports.table as WebAssembly.Table;
    this.callHost = this.table.grow(1, exports.callHost);

    const allocator = [exports.allocate, exports.deallocate, exports.reallocate, exports.usableSize];
    const allocatorIndexes = allocator.map((code) => this.table.grow(1, code));

    this.library.Ma(PLACE.heap);
    if (image) this.copier.startFrom(image);
    else this.boot(allocatorIndexes);
    this.context = this.i32[PLACE.context >> 2] as number;
    this.pointer = this.i32[(this.context + CONTEXT.runtime) >> 2] as number;
    // The generator is an xorshift, whose state must not be zero.
    this.i32.set([link.seed, Math.imul(link.seed, 0x9e3779b1) | 1], (this.context + CONTEXT.randomState) >> 2);
    this.stackGuard.reset();
    this.applyLimit();
    this.meter = attachMeter(exports, () => this.tick());
  }

  /** Points one of the runtime's hooks at a function of the host. */
  hook(offset: number, signature: string, fn: (...args: never[]) => unknown): void {
    this.i32[(this.pointer + offset) >> 2] = this.table.grow(1, wasmFunction(signature, fn));
  }

  /** Runs the next promise job. Its exception, or an int, goes to `out`. */
  runJob(out: number): void {
    const box = this.library.ga(this.pointer, 1, PLACE.scratch);
    const { i32 } = this;
    i32[out >> 2] = i32[box >> 2] as number;
    i32[(out >> 2) + 1] = i32[(box >> 2) + 1] as number;
    this.library.M(box);
  }

  haltIfInterrupted(): void {
    if (this.interrupted && !this.link.tick()) throw new Halt(`${this.link.name} has been stopped`);
  }

  startImage(): Uint8Array {
    return this.copier.startImage();
  }

  save(copy: Copy): void {
    for (const part of [this.copier, this.meter, this.natives, this.stackGuard]) copy.add(part);
  }

  load(): void {
    this.library.Ma(PLACE.heap);
    this.interrupted = false;
  }

  /** It fits in the first pages, so the views last through it. */
  private boot(allocatorIndexes: number[]): void {
    const { library, i32 } = this;
    const word = (address: number): number => i32[address >> 2] as number;
    check(word(BREAK.address) === BREAK.initial);
    i32[BREAK.address >> 2] = PLACE.heap;
    library.u();
    const runtime = library.K();
    i32.set(allocatorIndexes, (runtime + RUNTIME.allocator) >> 2);
    i32[(runtime + RUNTIME.allocated) >> 2] = UNCOUNTED_BYTES;
    i32[(runtime + RUNTIME.mostAllocated) >> 2] = MOST_PAGES * (PAGE_BYTES / 2);
    i32[(runtime + RUNTIME.stackLimit) >> 2] = PLACE.valueStackEnd;
    library.Fa(runtime);
    const context = library.N(runtime, 0);
    i32[PLACE.context >> 2] = context;
    i32.set([0, TAG.undefined, 0, TAG.bool, 1, TAG.bool, 0, TAG.exception], PLACE.undefined >> 2);

    check(word(context + CONTEXT.runtime) === runtime);
    check(word(context + CONTEXT.modules) === context + CONTEXT.modules);
    check(word(runtime + RUNTIME.jobs) === runtime + RUNTIME.jobs);
    check(word(runtime + RUNTIME.exception + 4) === TAG.uninitialized);
    const handleClass = word(runtime + RUNTIME.classes) + CLASS.handle * CLASS_RECORD.bytes;
    check(word(handleClass) === CLASS.handle);
    i32[(handleClass + CLASS_RECORD.finalizer) >> 2] = 0; // a handle holds its id, and owns nothing
  }

  private imports(): WebAssembly.ModuleImports {
    const { link, natives } = this;
    const abort = (): never => {
      throw new WebAssembly.RuntimeError("QuickJS aborted");
    };
    const refuse = (): number => NOT_SUPPORTED;
    return {
      a: this.memory,
      b: abort, // __assert_fail
      c: refuse, // fd_write
      d: refuse, // fd_close
      e: refuse, // environ_get
      f: refuse, // environ_sizes_get
      g: (callee: number, tag: number, count: number, argv: number) => this.onCall(callee, tag, count, argv),
      h: abort, // the library's hook for the names of modules
      i: () => Number(this.interrupt() && this.isInScript()),
      j: refuse, // setitimer
      k: (bytes: number) => this.grow(bytes >>> 0),
      l: () => this.stackGuard.passedMark(this.library.Oa()),
      m: (_seconds: bigint, tm: number) => void this.u8.fill(0, tm, tm + TM_BYTES), // localtime, in UTC
      n: () => {}, // tzset: the zone is UTC
      o: refuse, // fd_seek
      p: () => Math.round(link.time * 1000), // Date.now
      q: abort,
      r: abort, // exit
      s: (magic: number, count: number, argv: number, _a: 0, _b: 0) =>
        (natives.value[magic & 0xffff] as NativeFunction)(count, argv),
      t: (frame: number, pc: number) => {
        // A loop is interrupted after its jump, so it is the next instruction that has its line.
        if (this.interrupted) this.i32[(frame + FRAME.pc) >> 2] = pc + 1;
        this.haltIfInterrupted();
        this.onException(frame, pc);
      },
    };
  }

  private interrupt(): boolean {
    this.interrupted = this.link.overdue();
    if (this.interrupted) this.i32[(this.context + CONTEXT.pollCountdown) >> 2] = 0;
    return this.interrupted;
  }

  /** Anywhere else there may be no line, and an exception may only reject a promise. */
  private isInScript(): boolean {
    const frame = this.i32[(this.pointer + RUNTIME.frame) >> 2] as number;
    const classId = this.u16[((this.i32[(frame + FRAME.function) >> 2] as number) + OBJECT.classId) >> 1];
    return frame !== 0 && classId !== CLASS.nativeFunction && classId !== CLASS.nativeClosure;
  }

  /** A built-in that does not come back to the main loop in one more ration of fuel is stopped where it is. */
  private tick(): boolean {
    if (this.interrupted) return this.link.tick();
    this.interrupt();
    return true;
  }

  /** Tells the collector how large the heap may become, and gives the most pages of memory. */
  private applyLimit(): number {
    const pages = Math.min(Math.floor((this.link.limits.memoryMb * MEGABYTE) / PAGE_BYTES), MOST_PAGES - 1);
    this.i32[(this.pointer + RUNTIME.mostAllocated) >> 2] = pages * PAGE_BYTES - PLACE.heap + UNCOUNTED_BYTES;
    return pages;
  }

  private grow(bytes: number): number {
    const needed = Math.ceil(bytes / PAGE_BYTES);
    this.link.claimMemory(needed * PAGE_BYTES);
    if (needed >= MOST_PAGES) return 0;
    const most = this.applyLimit();
    const have = this.u8.length / PAGE_BYTES;
    this.memory.grow(Math.max(needed, Math.min(Math.ceil(have * 1.25), Math.floor((have + most) / 2))) - have);
    const { buffer } = this.memory;
    [this.u8, this.u16] = [new Uint8Array(buffer), new Uint16Array(buffer)];
    [this.i32, this.f64] = [new Int32Array(buffer), new Float64Array(buffer)];
    return 1;
  }

  /** For work that holds pointers without counting them. */
  withoutCollector<T>(work: () => T): T {
    const collectAt = (this.pointer + RUNTIME.collectAt) >> 2;
    const before = this.i32[collectAt] as number;
    this.i32[collectAt] = -1;
    try {
      return work();
    } finally {
      this.i32[collectAt] = before;
    }
  }

  collect(): void {
    this.calls.collect(this.pointer, 1);
  }
}

function check(holds: boolean): void {
  if (!holds) throw new Error("QuickJS is not the release that Trestle pins. Remove any override and install again.");
}
