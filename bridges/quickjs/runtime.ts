// One instance of QuickJS's binary, without the library's JavaScript: its imports, its memory and its limits.
import type { ScriptLink } from "../../src/host/bridge.js";
import { Halt } from "../../src/host/errors.js";
import type { Fuel } from "../../src/host/fuel.js";
import { MEGABYTE } from "../../src/host/limits.js";
import { attachMeter, type Meter } from "../../src/host/meter/attach.js";
import { FunctionTable } from "../../src/host/runtime/function-table.js";
import { MemoryCopier } from "../../src/host/runtime/memory.js";
import { counterAt } from "../../src/host/runtime/step-counter.js";
import { MemoryViews, PAGE_BYTES } from "../../src/host/runtime/views.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { Exports, LibraryExports } from "./binary/binary.js";
import { importsFor, type Services } from "./binary/imports.js";
import {
  BREAK,
  CLASS,
  CLASS_RECORD,
  CONTEXT,
  FRAME,
  INITIAL_PAGES,
  MARK,
  MOST_PAGES,
  NATIVE_FUNCTION,
  OBJECT,
  OP_TABLE,
  PLACE,
  RUNTIME,
  TAG,
  VALUE_TAG,
} from "./binary/layout.js";
import { Shared, sharedSet } from "./shared.js";
import { StackGuard } from "./stack-guard.js";

/** More than `JS_NewRuntime` allocates, which it does before sizes are counted. */
const UNCOUNTED_BYTES = 65_536;
/** QuickJS counts down at each call, branch and jump. At zero it starts again from this, and asks `mustStop`. */
const POLL_INTERVAL = 10_000;

export type NativeFunction = (count: number, argv: number) => number;

export class Runtime extends MemoryViews {
  u16 = new Uint16Array(0);
  readonly exports: Exports;
  /** The JSRuntime and its one JSContext. */
  readonly pointer: number;
  readonly context: number;
  /** The table index of the code of all native functions, and each one's JavaScript by its `magic`. */
  readonly callHost: number;
  readonly natives = new Shared<NativeFunction[]>([], (list) => list.slice());
  /** Under the rule "keep", the objects of globals that were loaded late. A reload takes them for built-ins. */
  readonly lateBuiltIns = sharedSet<number>();
  readonly stackGuard = new StackGuard(this);
  onException: (frame: number, pc: number) => void = () => {};
  onMark: (frame: number, mark: number) => void = () => {};
  /** While it is set, the main loop throws what no script can catch. */
  isAbandoning = false;
  /** For the calls that `PLACE.watch` asks for. A callee with the tag of an int is a coroutine that starts or goes on. */
  onCall: (callee: number, tag: number, count: number, argv: number) => void = () => {};

  private readonly library: LibraryExports;
  /** It is complete before the script runs, so it needs no saving. */
  private readonly functions: FunctionTable;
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
    super();
    this.attach(new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MOST_PAGES, shared: link.inCrowd }));
    const { exports } = new WebAssembly.Instance(module, importsFor(this.services()));
    this.exports = exports as unknown as Exports;
    this.library = exports as unknown as LibraryExports;
    this.functions = new FunctionTable(exports.table as WebAssembly.Table);
    this.callHost = this.functions.addCompiled(exports.callHost as CallableFunction);

    const allocator = [exports.allocate, exports.deallocate, exports.reallocate, exports.usableSize];
    const allocatorIndexes = allocator.map((code) => this.functions.addCompiled(code as CallableFunction));

    this.library.Ma(PLACE.heap);
    if (image) this.copier.startFrom(image);
    else this.boot(allocatorIndexes);
    this.context = this.i32[PLACE.context >> 2] as number;
    this.pointer = this.i32[(this.context + CONTEXT.runtime) >> 2] as number;
    // The generator is an xorshift, whose state must not be zero.
    this.i32.set([link.seed, Math.imul(link.seed, 0x9e3779b1) | 1], (this.context + CONTEXT.randomState) >> 2);
    this.stackGuard.reset();
    this.applyLimit();
    this.meter = attachMeter(exports, () => this.tick(), link.fuel);
    link.fuel?.countIn(counterAt(this, this.context + CONTEXT.pollCountdown, POLL_INTERVAL - 2, 1));
  }

  override attach(memory: WebAssembly.Memory): void {
    super.attach(memory);
    this.u16 = new Uint16Array(memory.buffer);
  }

  /** Points one of the runtime's hooks at a function of the host. */
  hook(offset: number, signature: string, fn: (...args: never[]) => unknown): void {
    this.i32[(this.pointer + offset) >> 2] = this.functions.add(signature, fn);
  }

  /** Runs the next promise job. Its exception, or an int, goes to `out`. */
  runJob(out: number): void {
    const box = this.library.ga(this.pointer, 1, PLACE.scratch);
    this.i32[out >> 2] = this.i32[box >> 2] as number;
    this.i32[(out + VALUE_TAG) >> 2] = this.i32[(box + VALUE_TAG) >> 2] as number;
    this.library.M(box);
  }

  /** For work that the host does for the script, which the meter cannot see. It counts as one engine call. */
  spendCredit(): void {
    if (--this.link.credit < 0) this.link.checkCall();
  }

  haltIfInterrupted(): void {
    if (this.interrupted && !this.link.tick()) throw new Halt(`${this.link.file} has been stopped`);
  }

  startImage(): Uint8Array {
    return this.copier.startImage();
  }

  save(copy: Copy): void {
    for (const part of [this.copier, this.meter, this.natives, this.lateBuiltIns]) copy.add(part);
  }

  load(): void {
    this.library.Ma(PLACE.heap);
    this.stackGuard.reset();
    this.interrupted = false;
  }

  /** It fits in the first pages, so the views last through it. */
  private boot(allocatorIndexes: number[]): void {
    const { library, i32 } = this;
    const word = (address: number): number => i32[address >> 2] as number;
    check(word(BREAK.address) === BREAK.initial);
    i32[BREAK.address >> 2] = PLACE.heap;
    i32[PLACE.pages >> 2] = INITIAL_PAGES;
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
    check(word(runtime + RUNTIME.exception + VALUE_TAG) === TAG.uninitialized);
    const handleClass = word(runtime + RUNTIME.classes) + CLASS.handle * CLASS_RECORD.bytes;
    check(word(handleClass) === CLASS.handle);
    check(this.u8[OP_TABLE.address] === 1);
    this.u8[OP_TABLE.address] = MARK.bytes;
    i32[(handleClass + CLASS_RECORD.finalizer) >> 2] = 0; // a handle holds its id, and owns nothing
  }

  private services(): Services {
    const { link, natives } = this;
    return {
      memory: this.memory,
      callNative: (magic, count, argv, _a, _b) =>
        (natives.value[magic & NATIVE_FUNCTION.mostMagic] as NativeFunction)(count, argv),
      noteCall: (callee, tag, count, argv) => this.onCall(callee, tag, count, argv),
      noteException: (frame, pc) => {
        // A loop is interrupted after its jump, so it is the next instruction that has its line.
        if (this.interrupted) this.i32[(frame + FRAME.pc) >> 2] = pc + 1;
        this.haltIfInterrupted();
        this.onException(frame, pc);
      },
      noteMark: (frame, mark) => this.onMark(frame, mark),
      mustStop: () => {
        if (link.fuel) this.refill(link.fuel);
        return (this.interrupt() && this.isInScript()) || this.isAbandoning;
      },
      passedStackMark: () => this.stackGuard.passedMark(this.library.Oa()),
      grow: (bytes) => this.grow(bytes),
      time: () => link.time,
    };
  }

  /** A regular expression asks `mustStop` too, and leaves the count as it is. */
  private refill(fuel: Fuel): void {
    const countdown = (this.context + CONTEXT.pollCountdown) >> 2;
    if (this.i32[countdown] !== POLL_INTERVAL) return;
    this.i32[countdown] = 0;
    fuel.refill();
  }

  private interrupt(): boolean {
    this.interrupted = this.link.overdue() || (this.link.debug !== undefined && !this.link.tick());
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

  private grow(bytes: number): boolean {
    this.link.claimMemory(Math.ceil(bytes / PAGE_BYTES) * PAGE_BYTES);
    const [have, most] = [this.i32[PLACE.pages >> 2] as number, this.applyLimit()];
    const size = this.growTo(bytes, Math.min(Math.ceil(have * 1.25), (have + most) / 2) * PAGE_BYTES);
    if (size > 0) this.i32[PLACE.pages >> 2] = size / PAGE_BYTES;
    return size > 0;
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
    this.exports.collect(this.pointer, 1);
  }
}

function check(holds: boolean): void {
  if (!holds) throw new Error("QuickJS is not the release that Trestle pins. Remove any override and install again.");
}
