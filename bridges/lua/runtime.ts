// One instance of wasmoon's binary, without its JavaScript: the imports, the limits, and Lua's stacks.

import type { ScriptLink } from "../../src/host/bridge.js";
import { Halt } from "../../src/host/errors.js";
import { HOST_LIMITS, MEGABYTE } from "../../src/host/limits.js";
import { attachMeter, type Meter } from "../../src/host/meter/attach.js";
import { FunctionTable } from "../../src/host/runtime/function-table.js";
import { MemoryCopier } from "../../src/host/runtime/memory.js";
import type { Copy } from "../../src/host/state/copy.js";
import { INITIAL_PAGES, type LuaApi } from "./binary/binary.js";
import { calendarImports } from "./clock.js";
import { Call, Global, Memory, SLOT, TAG, Thread } from "./layout.js";

/** What C's longjmp throws. It carries each Lua error and each yield. */
const LONG_JUMP = Symbol("longjmp");
const PAGE = 65_536;
const COUNT_HOOK = 8;
/** Slots for building values: two for each level of the deepest `data`, and some to spare. */
const SCRATCH_SLOTS = 256;
/** Taken off the collector's debt to keep it from running. More than one allocation ever adds. */
const CREDIT = 2 ** 30;
const SLOTS_PER_CHECK = 100_000;

export class Runtime {
  api!: LuaApi;
  functions!: FunctionTable;
  // Growing the memory replaces these views. Do not keep one across a call that may allocate.
  u8 = new Uint8Array();
  i32 = new Int32Array();
  f64 = new Float64Array();
  /** The main thread. No script runs on it, so its stack is the host's place to build values. */
  scratch = 0;
  global = 0;
  /** The thread of each protected call that is running, outermost first. */
  readonly running: number[] = [];

  private readonly protectedCalls: ((thread: number, data: number) => void)[] = [];
  private meter!: Meter;
  private readonly state = { running: this.running, scanned: 0, credit: 0, stopping: false, warning: "" };
  private stopHook = 0;
  private readonly memory = new MemoryCopier({
    bytes: () => this.u8,
    dataEnd: Memory.dataEnd,
    heapStart: Memory.stackBase,
    heapEnd: () => this.word(Memory.heapEnd),
  });

  private constructor(private readonly link: ScriptLink) {}

  static async create(module: WebAssembly.Module, link: ScriptLink): Promise<Runtime> {
    const runtime = new Runtime(link);
    const { exports } = await WebAssembly.instantiate(module, runtime.imports(module));
    runtime.api = { ...exports } as unknown as LuaApi;
    runtime.start();
    runtime.meter = attachMeter(exports, () => runtime.tick());
    return runtime;
  }

  private imports(module: WebAssembly.Module): WebAssembly.Imports {
    const allowed: WebAssembly.ModuleImports = {
      ...calendarImports(this),
      invoke_vii: (index: number, thread: number, data: number) => this.protect(index, thread, data),
      _emscripten_throw_longjmp() {
        throw LONG_JUMP;
      },
      emscripten_resize_heap: (bytes: number) => this.grow(bytes >>> 0),
      // A new state takes the seed of its string hashes from the clock.
      emscripten_date_now: () => 1000 * (this.scratch ? this.link.time : this.link.seed),
      _emscripten_get_now_is_monotonic: () => 1,
      // Its answers are left at zero: there are no environment variables.
      environ_sizes_get: () => 0,
      environ_get: () => 0,
    };
    const imports: Record<string, WebAssembly.ModuleImports> = {};
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      const refuse = (): never => {
        throw new WebAssembly.RuntimeError(`Lua called ${name}`);
      };
      imports[from] ??= {};
      imports[from][name] = allowed[name] ?? refuse;
    }
    return imports;
  }

  private start(): void {
    const { api } = this;
    this.view();
    this.functions = new FunctionTable(api.__indirect_function_table);
    this.stopHook = this.functions.add("vii", (hooked: number) => {
      api.lua_sethook(hooked, 0, 0, 0);
      if (!this.link.tick()) throw new Halt(`${this.link.name} has been stopped`);
    });
    this.setWord(Memory.pages, INITIAL_PAGES);
    api.__wasm_call_ctors();
    this.scratch = api.luaL_newstate();
    this.global = this.word(this.scratch + Thread.global);
    api.lua_checkstack(this.scratch, SCRATCH_SLOTS);
    const isAsExpected =
      api.lua_version(this.scratch) === 504 &&
      api.stackSave() === Memory.stackBase &&
      this.word(Memory.heapEnd) > this.scratch &&
      this.word(this.global + Global.mainThread) === this.scratch &&
      this.word(this.scratch + Thread.call) === this.scratch + Thread.baseCall &&
      this.count(this.scratch) === 0;
    if (!isAsExpected) throw new Error("wasmoon's glue.wasm is not laid out like the release that Trestle pins");
    this.setWord(this.scratch + Thread.extra, 0);
    const warn = (_data: number, piece: number, continues: number): void => this.warn(piece, continues !== 0);
    api.lua_setwarnf(this.scratch, this.functions.add("viii", warn), 0);
  }

  /** Lua warns of an error in `__gc`, and scripts call `warn`. A warning comes in pieces. */
  private warn(piece: number, continues: boolean): void {
    const { state } = this;
    if (state.warning.length < HOST_LIMITS.errorCharacters) state.warning += this.cString(piece);
    if (continues) return;
    const message = state.warning;
    state.warning = "";
    if (message !== "@on" && message !== "@off") this.link.log("warn", message);
  }

  /** C's setjmp. Its caller finds the jump in memory, and sets the stack pointer back by itself. */
  private protect(index: number, thread: number, data: number): void {
    this.protectedCalls[index] ??= this.api.__indirect_function_table.get(index);
    this.running.push(thread);
    try {
      (this.protectedCalls[index] as (thread: number, data: number) => void)(thread, data);
    } catch (error) {
      if (error !== LONG_JUMP) throw error; // `running` stays, to tell where the script was
    }
    this.running.pop();
  }

  // Limits

  /** Lua only notes its line at calls and hooks, so a hook stops it. A built-in never gets to the hook. */
  private tick(): boolean {
    const thread = this.running.at(-1);
    if (!this.link.overdue()) this.state.stopping = false;
    else if (this.state.stopping || thread === undefined) return this.link.tick();
    else {
      this.state.stopping = true;
      this.api.lua_sethook(thread, this.stopHook, COUNT_HOOK, 1);
    }
    return true;
  }

  /** For work that the host does for the script, which the meter cannot see. */
  burn(fuel: number): void {
    this.meter.burn(fuel);
  }

  /** An emptied table keeps its size, so a value can be small as a copy and yet slow to read. It may throw `Halt`. */
  noteScan(slots: number): void {
    this.state.scanned += slots;
    if (this.state.scanned < SLOTS_PER_CHECK) return;
    this.state.scanned = 0;
    this.link.checkCall();
  }

  private grow(needed: number): number {
    const limit = this.link.limits.memoryMb * MEGABYTE;
    this.link.claimMemory(needed);
    const ample = Math.min(this.word(Memory.pages) * PAGE * 1.25 + MEGABYTE, limit, 2 ** 31);
    const pages = Math.max(Math.ceil(needed / PAGE), Math.floor(ample / PAGE));
    try {
      if (pages * PAGE > this.u8.length) this.api.memory.grow(pages - this.u8.length / PAGE);
    } catch (cause) {
      throw new WebAssembly.RuntimeError(`no more memory is to be had: ${(cause as Error).message}`);
    }
    this.view();
    this.setWord(Memory.pages, pages);
    if (pages * PAGE > limit / 2) this.hurryCollector();
    return 1;
  }

  /** Left alone, Lua lets its heap double between two collections. Near the limit there is no room for that. */
  private hurryCollector(): void {
    this.u8[this.global + Global.quarterPause] = 112 / 4;
    this.shiftDebt(Math.max(-(this.word(this.global + Global.debt) + this.state.credit), 0));
  }

  private view(): void {
    const { buffer } = this.api.memory;
    this.u8 = new Uint8Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.f64 = new Float64Array(buffer);
  }

  // The collector

  /**
   * A step of the collector can run a script's `__gc`. Whatever the host allocates goes between
   * `holdCollector` and `releaseCollector`, and the step waits for `collect`.
   */
  holdCollector(): void {
    this.state.credit += CREDIT;
    this.shiftDebt(-CREDIT);
  }

  releaseCollector(): void {
    this.state.credit -= CREDIT;
    this.shiftDebt(CREDIT);
  }

  private shiftDebt(bytes: number): void {
    const { i32, global } = this;
    (i32[(global + Global.debt) >> 2] as number) += bytes;
    (i32[(global + Global.totalBytes) >> 2] as number) -= bytes;
  }

  /** Takes the collector's step, if one is due. Only call it where the script's code may run. */
  collect(thread: number): void {
    if (this.word(this.global + Global.debt) <= 0) return;
    this.api.lua_pushlstring(thread, 0, 0);
    this.pop(thread);
  }

  /** For the host's own work, which must not change the serial numbers that the game's objects get. */
  uncounted<T>(work: () => T): T {
    const serial = this.word(Memory.serial);
    try {
      return work();
    } finally {
      this.setWord(Memory.serial, serial);
    }
  }

  // Memory and stacks. A value is the address of its TValue.

  word(address: number): number {
    return this.i32[address >> 2] as number;
  }

  setWord(address: number, value: number): void {
    this.i32[address >> 2] = value;
  }

  byte(address: number): number {
    return this.u8[address] as number;
  }

  tag(value: number): number {
    return this.u8[value + TAG] as number;
  }

  /** The payload is an address or a small integer. */
  set(value: number, tag: number, payload: number): void {
    this.i32[value >> 2] = payload;
    this.i32[(value >> 2) + 1] = payload >> 31;
    this.u8[value + TAG] = tag;
  }

  copy(from: number, to: number): void {
    const { i32, u8 } = this;
    i32[to >> 2] = i32[from >> 2] as number;
    i32[(to >> 2) + 1] = i32[(from >> 2) + 1] as number;
    u8[to + TAG] = u8[from + TAG] as number;
  }

  cString(address: number): string {
    return new TextDecoder().decode(this.u8.subarray(address, this.u8.indexOf(0, address)));
  }

  /** The first free slot. */
  top(thread: number): number {
    return this.i32[(thread + Thread.top) >> 2] as number;
  }

  setTop(thread: number, top: number): void {
    this.i32[(thread + Thread.top) >> 2] = top;
  }

  /** The first slot of the thread's innermost call. Its function is in the slot before. */
  base(thread: number): number {
    return this.word(this.word(thread + Thread.call) + Call.function) + SLOT;
  }

  count(thread: number): number {
    return (this.top(thread) - this.base(thread)) / SLOT;
  }

  /** Nil for one that was left out. */
  argument(thread: number, index: number): number {
    return index < this.count(thread) ? this.base(thread) + index * SLOT : this.global + Global.nil;
  }

  /** Gives the new slot. A C function has room for twenty. */
  push(thread: number, tag: number, payload: number): number {
    const top = this.top(thread);
    this.set(top, tag, payload);
    this.setTop(thread, top + SLOT);
    return top;
  }

  pushCopy(thread: number, value: number): number {
    const top = this.top(thread);
    this.copy(value, top);
    this.setTop(thread, top + SLOT);
    return top;
  }

  /** Gives the slot, which stays readable until the next push. */
  pop(thread: number): number {
    const top = this.top(thread) - SLOT;
    this.setTop(thread, top);
    return top;
  }

  /** Moves the value that the host has just built to a thread's stack. */
  hand(thread: number): void {
    this.pushCopy(thread, this.pop(this.scratch));
  }

  /** Whether the host can build one more level of a nested value. */
  hasScratchRoom(): boolean {
    return this.count(this.scratch) < SCRATCH_SLOTS - 20;
  }

  save(copy: Copy): void {
    copy.add(this.memory);
    copy.add(this.functions);
    copy.add(this.meter);
    copy.fields(this.state);
  }

  load(): void {
    this.api.stackRestore(Memory.stackBase);
  }
}
