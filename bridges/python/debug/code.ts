// The line that each instruction of a code object fires. It only reads memory.
import type { Value } from "../../../src/host/values/values.js";
import { BYTES, CODE, INSTRUCTION_BYTES, OBJECT, OPCODE } from "../binary/layout.js";
import { spansIn } from "../binary/line-table.js";
import { isGameFile } from "../frames.js";
import type { Objects } from "../objects.js";

export class Code {
  /** The address of its first instruction. */
  readonly start: number;
  /** The address of the instruction with which a call begins, once its frame is complete. */
  readonly entry: number;
  /** By instruction. 0 for one that has none. */
  readonly lines: number[] = [];
  /** The same, where one without a line has that of the one before. */
  private readonly filled: number[] = [];
  /** Those that finish an expression of several lines, such as a call. A breakpoint would stop twice if they fired. */
  private readonly closing = new Set<number>();

  private constructor(
    private readonly objects: Objects,
    code: Value,
    readonly file: string,
  ) {
    const { heap } = objects;
    const [table, first] = [heap.word(code, CODE.lines), heap.word(code, CODE.firstTraceable)];
    const bytes = heap.u8.subarray(table + BYTES.dataBytes, table + BYTES.dataBytes + heap.word(table, OBJECT.size));
    this.start = code + CODE.instructionsBytes;
    this.entry = this.start + first * INSTRUCTION_BYTES;
    const { lines, filled } = this;
    for (const span of spansIn(bytes, heap.word(code, CODE.firstLine))) {
      const line = lines.length <= first ? 0 : span.line;
      let before = filled.length - 1;
      while ((filled[before] ?? 0) > line && (filled[before] as number) <= span.lastLine && line > 0) before--;
      if (before < filled.length - 1 && filled[before] === line) this.closing.add(lines.length);
      for (let left = span.length; left > 0; left--) {
        // An entry may go on past the instruction with which the call begins.
        const own = lines.length <= first ? 0 : span.line;
        lines.push(own);
        filled.push(own || (filled.at(-1) ?? 0));
      }
    }
  }

  /** `undefined` for code that is not the game's. Python makes a function of annotations, which nobody has written. */
  static of(objects: Objects, code: Value): Code | undefined {
    const { heap, strings } = objects;
    if (objects.typeOf(code) !== objects.runtime.address("PyCode_Type")) return undefined;
    const file = strings.peek(heap.word(code, CODE.file));
    if (!isGameFile(file)) return undefined;
    const found = new Code(objects, code, file);
    if (strings.peek(heap.word(code, CODE.name)) === "__annotate__") found.lines.fill(0);
    return found;
  }

  lineAt(pc: number): number {
    return this.lines[this.indexOf(pc)] ?? 0;
  }

  /** For a frame, which is at some line also where its instruction has none. */
  nearestLine(pc: number): number {
    return this.filled[this.indexOf(pc)] || (this.lines.find(Boolean) ?? 1);
  }

  /** Whether the instruction at `pc` fires its line, when the one at `previous` has just run. */
  fires(pc: number, previous: number): boolean {
    const { u8 } = this.objects.heap;
    const opcode = u8[previous] as number;
    // An instruction comes twice when it is specialised, and a generator is resumed at the one that it has noted.
    if (previous === pc) return OPCODE.jumpsBack.includes(opcode) && u8[pc + 1] === OPCODE.jumpToItself;
    if (previous > pc && opcode !== OPCODE.jumpBackInAwait) return true;
    return this.filled[this.indexOf(previous)] !== this.lineAt(pc) && !this.closing.has(this.indexOf(pc));
  }

  private indexOf(pc: number): number {
    return (pc - this.start) / INSTRUCTION_BYTES;
  }
}
