// One instance of wasmoon's binary, without its JavaScript: its start, its limits and its collector.
import type { ScriptLink } from "../../src/host/bridge.js";
import { Halt } from "../../src/host/errors.js";
import { HOST_LIMITS, MEGABYTE } from "../../src/host/limits.js";
import { attachMeter, type Meter } from "../../src/host/meter/attach.js";
import { FunctionTable } from "../../src/host/runtime/function-table.js";
import { MemoryCopier } from "../../src/host/runtime/memory.js";
import { counterAt } from "../../src/host/runtime/step-counter.js";
import { PAGE_BYTES } from "../../src/host/runtime/views.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { LuaApi } from "./binary/binary.js";
import { createImports, LONG_JUMP } from "./binary/imports.js";
import { Global, Hook, INITIAL_PAGES, Memory, Thread, VERSION } from "./binary/layout.js";
import { Heap, SCRATCH_SLOTS } from "./heap.js";

/** Taken off the collector's debt to keep it from running. More than one allocation ever adds. */
const CREDIT = 2 ** 30;
const SLOTS_PER_CHECK = 100_000;

export class Runtime extends Heap {
  api!: LuaApi;
  functions!: FunctionTable;
  /** The thread of each protected call that is running, outermost first. */
  readonly running: number[] = [];
  /** Called once, when no Lua is running any more or the script is about to be stopped; with false, if it was too late. */
  onPause: ((isInTime: boolean) => void) | undefined;
  /** Only under a debugger, or for coverage. See binary/events.ts. */
  onSignal: ((thread: number, pc: number, previous: number) => void) | undefined;

  private readonly protectedCalls: ((thread: number, data: number) => void)[] = [];
  private meter!: Meter;
  private readonly state = { running: this.running, scanned: 0, credit: 0, stopping: false, warning: "" };
  private stopHook = 0;
  private readonly copier = new MemoryCopier({
    bytes: () => this.u8,
    dataEnd: Memory.dataEnd,
    heapStart: Memory.stackBase,
    heapEnd: () => this.word(Memory.heapEnd),
  });

  private constructor(private readonly link: ScriptLink) {
    super();
  }

  static async create(module: WebAssembly.Module, link: ScriptLink): Promise<Runtime> {
    const runtime = new Runtime(link);
    const imports = createImports(runtime, {
      protect: (pointer, thread, data) => runtime.protect(pointer, thread, data),
      grow: (bytes) => runtime.grow(bytes),
      // A new state takes the seed of its string hashes from the clock.
      seconds: () => (runtime.scratch ? link.time : link.seed),
      needSteps: () => link.fuel?.refill() || link.checkCall(),
      signal: (thread, pc, previous) => runtime.onSignal?.(thread, pc, previous),
    });
    const { exports } = await WebAssembly.instantiate(module, imports);
    runtime.api = { ...exports } as unknown as LuaApi;
    runtime.start();
    runtime.meter = attachMeter(exports, () => runtime.tick(), link.fuel);
    link.fuel?.countIn(counterAt(runtime, Memory.steps, 2 ** 30));
    return runtime;
  }

  private start(): void {
    const { api } = this;
    this.attach(api.memory);
    this.functions = new FunctionTable(api.__indirect_function_table);
    this.stopHook = this.functions.add("vii", (hooked: number) => {
      api.lua_sethook(hooked, 0, 0, 0);
      if (!this.link.tick()) throw new Halt(`${this.link.file} has been stopped`);
    });
    this.setWord(Memory.pages, INITIAL_PAGES);
    api.__wasm_call_ctors();
    this.scratch = api.luaL_newstate();
    this.global = this.word(this.scratch + Thread.global);
    api.lua_checkstack(this.scratch, SCRATCH_SLOTS);
    const isAsExpected =
      api.lua_version(this.scratch) === VERSION &&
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

  /** Its caller finds the jump in memory, and sets the stack pointer back by itself. */
  private protect(index: number, thread: number, data: number): void {
    this.protectedCalls[index] ??= this.api.__indirect_function_table.get(index);
    this.running.push(thread);
    try {
      (this.protectedCalls[index] as (thread: number, data: number) => void)(thread, data);
    } catch (error) {
      if (error !== LONG_JUMP) throw error; // `running` stays, to tell where the script was
    }
    this.running.pop();
    if (this.onPause && this.running.length === 0) this.pause();
  }

  private pause(isInTime = true): void {
    const { onPause } = this;
    this.onPause = undefined;
    onPause?.(isInTime);
  }

  // Limits

  /** Lua only notes its line at calls and hooks, so a hook stops it. A built-in never gets to the hook. */
  private tick(): boolean {
    const thread = this.running.at(-1);
    if (!this.link.overdue()) {
      this.state.stopping = false;
      return !this.link.debug || this.link.tick(); // which lets a debugger pause it
    }
    if (this.state.stopping || thread === undefined) return this.link.tick();
    this.state.stopping = true;
    this.pause();
    this.api.lua_sethook(thread, this.stopHook, Hook.count, 1);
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

  private grow(needed: number): void {
    const limit = this.link.limits.memoryMb * MEGABYTE;
    if (needed > limit) this.pause();
    this.link.claimMemory(needed);
    const size = this.growTo(needed, Math.min(this.word(Memory.pages) * PAGE_BYTES * 1.25 + MEGABYTE, limit));
    if (size === 0) throw new WebAssembly.RuntimeError("no more memory is to be had");
    this.setWord(Memory.pages, size / PAGE_BYTES);
    if (size > limit / 2) this.hurryCollector();
  }

  /** Left alone, Lua lets its heap double between two collections. Near the limit there is no room for that. */
  private hurryCollector(): void {
    this.u8[this.global + Global.quarterPause] = 112 / 4;
    this.shiftDebt(Math.max(-(this.word(this.global + Global.debt) + this.state.credit), 0));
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

  /** The bytes that have been allocated since a step was due. It is below zero until then. */
  get debt(): number {
    return this.word(this.global + Global.debt);
  }

  shiftDebt(bytes: number): void {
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

  save(copy: Copy): void {
    copy.add(this.copier);
    copy.add(this.functions);
    copy.add(this.meter);
    copy.fields(this.state);
  }

  load(): void {
    this.pause(false);
    this.api.stackRestore(Memory.stackBase);
  }
}
