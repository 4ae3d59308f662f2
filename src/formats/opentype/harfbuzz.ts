// HarfBuzz, which browsers use too. Each file gets an instance of its own, so nothing has to be freed.
import binary from "harfbuzzjs/dist/harfbuzz.wasm";
import { wasmFunction } from "../../host/meter/wasm-function.js";
import { damagedFont } from "./container.js";

type Call = (...args: number[]) => number;
type Exports = Readonly<Record<`hb_${string}` | "malloc" | "free" | "__wasm_call_ctors", Call>> & {
  readonly memory: WebAssembly.Memory;
  readonly __indirect_function_table: WebAssembly.Table;
};

/** Takes a glyph's closed contours, in the font's units, with y upwards. */
export interface Pen {
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
  quadraticTo(x1: number, y1: number, x: number, y: number): void;
  cubicTo(x1: number, y1: number, x2: number, y2: number, x: number, y: number): void;
}

const PAGE_BYTES = 65_536;
const SCRATCH_BYTES = 64;

const module = new WebAssembly.Module(binary);

export class HarfBuzz {
  readonly blob: number;
  /** Room for the small structs that calls take and fill. */
  readonly scratch: number;
  private readonly exports: Exports;
  private readonly drawFuncs: number;
  private pen: Pen | undefined;

  constructor(file: Uint8Array) {
    const fail = (): never => {
      throw damagedFont("HarfBuzz gave up on it");
    };
    const grow = (bytes: number): number => {
      const { memory } = this.exports;
      memory.grow(Math.ceil(((bytes >>> 0) - memory.buffer.byteLength) / PAGE_BYTES));
      return 1;
    };
    this.exports = new WebAssembly.Instance(module, {
      env: {
        emscripten_resize_heap: grow,
        _abort_js: fail,
        _setitimer_js: fail,
        _emscripten_runtime_keepalive_clear: fail,
      },
      wasi_snapshot_preview1: { proc_exit: fail },
    }).exports as unknown as Exports;
    this.exports.__wasm_call_ctors();
    this.scratch = this.exports.malloc(SCRATCH_BYTES);
    const at = this.exports.malloc(file.length);
    new Uint8Array(this.exports.memory.buffer).set(file, at);
    const HB_MEMORY_MODE_WRITABLE = 2;
    this.blob = this.call("blob_create", at, file.length, HB_MEMORY_MODE_WRITABLE, 0, 0);
    this.drawFuncs = this.call("draw_funcs_create");
    this.onDraw("move_to", 2, (pen, ...point) => pen.moveTo(...(point as Parameters<Pen["moveTo"]>)));
    this.onDraw("line_to", 2, (pen, ...point) => pen.lineTo(...(point as Parameters<Pen["lineTo"]>)));
    this.onDraw("quadratic_to", 4, (pen, ...points) => pen.quadraticTo(...(points as Parameters<Pen["quadraticTo"]>)));
    this.onDraw("cubic_to", 6, (pen, ...points) => pen.cubicTo(...(points as Parameters<Pen["cubicTo"]>)));
  }

  get byteLength(): number {
    return this.exports.memory.buffer.byteLength;
  }

  /** `name` is that of a C function, without its "hb_". */
  call(name: string, ...args: number[]): number {
    return (this.exports[`hb_${name}`] as Call)(...args);
  }

  /** It is valid until the next call. */
  words(at: number, count: number): Int32Array {
    return new Int32Array(this.exports.memory.buffer, at, count);
  }

  addText(buffer: number, text: string): void {
    const at = this.exports.malloc(text.length * 2);
    const units = new Uint16Array(this.exports.memory.buffer, at, text.length);
    for (let i = 0; i < text.length; i++) units[i] = text.charCodeAt(i);
    this.call("buffer_add_utf16", buffer, at, text.length, 0, text.length);
    this.exports.free(at);
  }

  /** `pen` must not throw. False if the font has no readable outline for it. */
  draw(font: number, glyph: number, pen: Pen): boolean {
    this.pen = pen;
    const isDrawn = this.call("font_draw_glyph_or_fail", font, glyph, this.drawFuncs, 0) !== 0;
    this.pen = undefined;
    return isDrawn;
  }

  /** Three pointers come before a callback's coordinates, and one after. */
  private onDraw(name: string, count: number, action: (pen: Pen, ...coordinates: number[]) => void): void {
    const table = this.exports.__indirect_function_table;
    const callback = (_funcs: number, _data: number, _state: number, ...coordinates: number[]): void =>
      action(this.pen as Pen, ...coordinates);
    const index = table.grow(1);
    table.set(index, wasmFunction(`viii${"f".repeat(count)}i`, callback));
    this.call(`draw_funcs_set_${name}_func`, this.drawFuncs, index, 0, 0);
  }
}
