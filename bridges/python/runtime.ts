// One instance of Pyodide's binary, without its JavaScript: memory, function table and C API.
import { attachMeter, type Meter } from "../../src/host/meter/attach.js";
import { BYTES_PER_FUEL_SHIFT, FUEL_EXPORT } from "../../src/host/meter/rewrite.js";
import { FunctionTable, wrapOnce } from "../../src/host/runtime/function-table.js";
import { MemoryCopier } from "../../src/host/runtime/memory.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { CApi, Variable } from "./binary/binary.js";
import type { OpenFiles } from "./binary/files.js";
import { createImports, NOWHERE, type Outside, type Surroundings } from "./binary/imports.js";
import { NATIVE, SIGNAL, STACK_HIGH, STACK_LOW } from "./binary/layout.js";
import { createTrampoline } from "./binary/trampoline.js";
import { Heap } from "./heap.js";

const FUEL_FOR_A_FILE = 4096;

type Native = (...args: never[]) => number;

export class Runtime {
  readonly c: CApi;
  readonly heap = new Heap();
  readonly openFiles: OpenFiles = new Map();
  /** Runs at each look at the clock, which may be in the middle of any C function. */
  onTick: (() => void) | undefined;
  /** Set while a debugger's code runs, and told in place of a count of garbage that falls due then. */
  onCountDue: (() => void) | undefined;

  private readonly exports: WebAssembly.Exports;
  private readonly table: WebAssembly.Table;
  private readonly functions: FunctionTable;
  private readonly firstFunctions: ReturnType<FunctionTable["save"]>;
  private readonly breakAddress: number;
  private readonly initialBytes: number;
  private readonly outside: Outside = {
    script: NOWHERE,
    openFiles: this.openFiles,
    burn: () => this.meter?.burn(FUEL_FOR_A_FILE),
  };
  private meter: Meter | undefined;
  /** What it remembers of earlier copies belongs to one script. */
  copier = this.newCopier();

  constructor(
    readonly module: WebAssembly.Module,
    library: Uint8Array,
  ) {
    const { exports } = new WebAssembly.Instance(module, createImports(this.heap, library, this.outside));
    this.exports = exports;
    this.c = exports as unknown as CApi;
    this.heap.attach(exports.memory as WebAssembly.Memory);
    this.initialBytes = this.heap.u8.length;
    this.table = exports.__indirect_function_table as WebAssembly.Table;
    this.functions = new FunctionTable(this.table);
    for (const _ of Object.keys(NATIVE)) this.functions.addCompiled(null);
    this.functions.set(this.native("trampoline"), createTrampoline(this.heap.memory, this.table));
    this.firstFunctions = this.functions.save();
    this.breakAddress = this.c.emscripten_get_sbrk_ptr();
    this.load();
  }

  /** From now on the instance works for this script, on a full tank. */
  assign(script: Surroundings): void {
    this.outside.script = script;
    this.meter = attachMeter(
      this.exports,
      () => {
        this.onTick?.();
        return script.tick();
      },
      script.fuel,
    );
  }

  /** For an instance that is new, or has been wiped. */
  start(image: Uint8Array, script: Surroundings): void {
    this.assign(script);
    this.copier.startFrom(image);
    this.load();
  }

  /** Removes all that a script has left, but for what the next image will cover. */
  wipe(imageBytes = STACK_LOW): void {
    this.heap.u8.fill(0, STACK_LOW, STACK_HIGH);
    this.heap.u8.fill(0, STACK_HIGH + imageBytes - STACK_LOW, this.heapEnd);
    this.functions.load(this.firstFunctions);
    this.copier = this.newCopier();
    this.openFiles.clear();
    this.onTick = this.outside.onSignal = undefined;
  }

  get hasGrown(): boolean {
    return this.heap.u8.length > this.initialBytes;
  }

  address(variable: Variable): number {
    return (this.exports[variable] as WebAssembly.Global).value;
  }

  /** For bytes that the host wrote into the instance. */
  burnFor(bytes: number): void {
    this.meter?.burn(bytes >> BYTES_PER_FUEL_SHIFT);
  }

  /** For a script that is being stopped, where the next look at the clock would trap. */
  unmetered<T>(work: () => T): T {
    const fuel = this.exports[FUEL_EXPORT] as WebAssembly.Global;
    const left = fuel.value;
    fuel.value = 2 ** 31 - 1;
    try {
      return work();
    } finally {
      fuel.value = left;
    }
  }

  /** For a debugger's code, which has both hooks to itself. It leaves the meter and the stack as they were. */
  apart<T>(onTick: () => void, onCountDue: () => void, work: () => T): T {
    const [fuel, stack] = [FUEL_EXPORT, "__stack_pointer"].map((name) => this.exports[name]) as [
      WebAssembly.Global,
      WebAssembly.Global,
    ];
    const before = [this.onTick, fuel.value, stack.value] as const;
    [this.onTick, this.onCountDue] = [onTick, onCountDue];
    try {
      return work();
    } finally {
      [this.onTick, fuel.value, stack.value] = before;
      this.onCountDue = undefined;
    }
  }

  /** See binary/events.ts. */
  listen(onSignal: NonNullable<Outside["onSignal"]>): void {
    this.outside.onSignal = onSignal;
  }

  /** For code whose lines have been changed in place. */
  linesMoved(): void {
    this.outside.onSignal?.(SIGNAL.codeChanged, 0, 0);
  }

  /** For a C function that has failed, and can only do so for want of memory. */
  outOfMemory(): never {
    this.c.PyErr_Clear();
    throw new RangeError("Python has run out of memory");
  }

  // The function table. A C function pointer is an index into it.

  native(name: keyof typeof NATIVE): number {
    return this.functions.first + NATIVE[name];
  }

  functionAt(pointer: number): (...args: number[]) => number {
    return this.table.get(pointer);
  }

  setFunction(pointer: number, parameters: number, code: Native): void {
    this.functions.set(pointer, wrapOnce("i".repeat(parameters + 1), code));
  }

  addFunction(parameters: number, code: Native): number {
    return this.functions.add("i".repeat(parameters + 1), code);
  }

  // Memory. While nothing runs, the stack is empty and everything past the heap's end is unused.

  get heapEnd(): number {
    return this.heap.word(this.breakAddress);
  }

  set heapEnd(address: number) {
    this.heap.setWord(this.breakAddress, 0, address);
  }

  newCopier(): MemoryCopier {
    const { heap } = this;
    return new MemoryCopier({
      bytes: () => heap.u8,
      dataEnd: STACK_LOW,
      heapStart: STACK_HIGH,
      heapEnd: () => this.heapEnd,
    });
  }

  save(copy: Copy): void {
    for (const part of [this.copier, this.functions, this.meter as Meter]) copy.add(part);
    copy.fields({ openFiles: this.openFiles });
  }

  /** Empties the stack. */
  load(): void {
    (this.exports.__stack_pointer as WebAssembly.Global).value = STACK_HIGH;
    this.c.emscripten_stack_set_limits(STACK_HIGH, STACK_LOW);
  }
}
