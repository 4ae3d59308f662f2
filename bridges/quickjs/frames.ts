// Where a script is: from the frames in memory, or from the `stack` of an Error.
import type { StackFrame } from "../../src/host/errors.js";
import type { Instance } from "./instance.js";
import { BYTECODE, FRAME, FUNCTION, RUNTIME } from "./layout.js";

/** How the table of lines packs a step in the code and a step in the lines into one byte. */
const LINE_STEP = { least: -1, range: 5 };
const STACK_LINE = /^ {4}at (.*?):(\d+):\d+(\)?)$/gm;

export class Frames {
  constructor(private readonly instance: Instance) {}

  /** The script's own frames, innermost first, back to where the host last entered it. */
  running(most: number): StackFrame[] {
    const { heap, strings, values, modules } = this.instance;
    const frames: StackFrame[] = [];
    let frame = heap.word(heap.runtime.pointer + RUNTIME.frame);
    for (; frame !== 0 && frames.length < most; frame = heap.word(frame + FRAME.previous)) {
      const fn = heap.object(frame + FRAME.function);
      if (!heap.hasBytecode(fn)) continue;
      const bytecode = heap.word(fn + FUNCTION.bytecode);
      const file = strings.ofAtom(heap.word(bytecode + BYTECODE.file)) as string;
      if (!modules.isGameFile(file)) continue;
      const line = this.lineAt(bytecode, heap.word(frame + FRAME.pc) - heap.word(bytecode + BYTECODE.code) - 1);
      frames.push({ file, line, function: values.textOf(fn, "name", 100) || undefined });
    }
    return frames;
  }

  /** A script can write anything there, so only lines that name one of its files count. */
  parse(stack: string): StackFrame[] {
    return [...stack.matchAll(STACK_LINE)].flatMap(([, place = "", line, isCall]) => {
      const split = isCall ? place.indexOf(" (") : -2;
      const [name, file] = [place.slice(0, Math.max(split, 0)), place.slice(split + 2)];
      if (!this.instance.modules.isGameFile(file)) return [];
      return { file, line: Number(line), function: /^(<|$)/.test(name) ? undefined : name };
    });
  }

  /** A frame that has not yet made a call has no valid `pc`, and gives its function's first line. */
  private lineAt(bytecode: number, pc: number): number | undefined {
    const { heap } = this.instance;
    const { u8 } = heap.runtime;
    let at = heap.word(bytecode + BYTECODE.lines);
    if (at === 0) return undefined;
    const end = at + heap.word(bytecode + BYTECODE.linesLength);
    const number = (): number => {
      let value = 0;
      for (let shift = 0; ; shift += 7) {
        const byte = u8[at++] as number;
        value |= (byte & 0x7f) << shift;
        if (byte < 0x80) return value;
      }
    };
    let line = number() + 1;
    number(); // each entry ends with a column
    if (pc < 0 || pc >= heap.word(bytecode + BYTECODE.codeLength)) return line;
    for (let reached = 0; at < end; number()) {
      const packed = (u8[at++] as number) - 1;
      reached += packed < 0 ? number() : Math.floor(packed / LINE_STEP.range);
      if (pc < reached) break;
      const zigzag = packed < 0 ? number() : 0;
      line += packed < 0 ? (zigzag >>> 1) ^ -(zigzag & 1) : (packed % LINE_STEP.range) + LINE_STEP.least;
    }
    return line;
  }
}
