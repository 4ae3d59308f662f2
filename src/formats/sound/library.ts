// A decoder that Emscripten compiled. All files share one instance, but each piece of work starts from a known copy
// of its memory. So nothing has to be freed, and no result depends on what was decoded before.
import { damagedFile } from "../../engine/damaged-file.js";

/** What is particular to one version of a binary. The names are those in its package's EmscriptenWasm.js. */
export interface Build<Name extends string> {
  /** For messages. */
  readonly format: string;
  readonly binary: Uint8Array<ArrayBuffer>;
  readonly exports: Readonly<Record<Name | "memory" | "initRuntime" | "malloc", string>>;
  /** A call of any other import means that it has given up. */
  readonly imports?: Readonly<Record<string, (...numbers: number[]) => number>>;
  /** The address of `sbrk_val`, which says where the used memory ends. */
  readonly heapEndAt: number;
}

export class Instance<Name extends string> {
  readonly call: Record<Name | "initRuntime" | "malloc", (...numbers: number[]) => number>;
  /** The memory never grows. */
  readonly bytes: Uint8Array;
  private readonly view: DataView;

  constructor(
    private readonly build: Build<Name>,
    module: WebAssembly.Module,
  ) {
    const giveUp = (): never => this.fail();
    const imports = WebAssembly.Module.imports(module).map(({ name }) => [name, build.imports?.[name] ?? giveUp]);
    const { exports } = new WebAssembly.Instance(module, { a: Object.fromEntries(imports) });
    const named = Object.fromEntries(Object.entries(build.exports).map(([name, short]) => [name, exports[short]]));
    const { buffer } = named.memory as WebAssembly.Memory;
    [this.call, this.bytes, this.view] = [named as this["call"], new Uint8Array(buffer), new DataView(buffer)];
    const heapStart = this.word(build.heapEndAt);
    this.call.initRuntime();
    if (!(this.word(build.heapEndAt) > heapStart)) throw new Error(`The ${build.format} decoder has another layout`);
  }

  fail(): never {
    throw damagedFile(this.build.format, "the decoder cannot read it");
  }

  word(at: number): number {
    return this.view.getInt32(at, true);
  }

  setWord(at: number, value: number): void {
    this.view.setInt32(at, value, true);
  }

  floats(at: number, count: number): Float32Array {
    return new Float32Array(this.bytes.buffer, at, count);
  }

  allocate(size: number): number {
    return this.call.malloc(size) || this.fail();
  }

  /** Room for one word under each name, for what a function of C gives back through pointers. */
  cells<Cell extends string>(...names: Cell[]): Record<Cell, number> {
    return Object.fromEntries(names.map((name) => [name, this.allocate(4)])) as Record<Cell, number>;
  }

  save(): Uint8Array {
    return this.bytes.slice(0, this.word(this.build.heapEndAt));
  }

  load(saved: Uint8Array): void {
    this.bytes.fill(0, saved.length, this.word(this.build.heapEndAt)).set(saved);
  }
}

export class Library<Name extends string> {
  private readonly module: WebAssembly.Module;
  private readonly fresh: Uint8Array;
  private idle: Instance<Name> | undefined;

  constructor(private readonly build: Build<Name>) {
    this.module = new WebAssembly.Module(build.binary);
    this.idle = new Instance(build, this.module);
    this.fresh = this.idle.save();
  }

  /** `saved` is from `Instance.save`. */
  run<Result>(work: (instance: Instance<Name>) => Result, saved = this.fresh): Result {
    const instance = this.idle ?? new Instance(this.build, this.module);
    this.idle = undefined; // work that throws may leave the stack pointer anywhere
    instance.load(saved);
    try {
      const result = work(instance);
      this.idle = instance;
      return result;
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError) instance.fail();
      throw error;
    }
  }
}
