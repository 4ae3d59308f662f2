// Where a script is: from the frames in memory, or from the `stack` of an Error.
import type { StackFrame } from "../../src/host/errors.js";
import { BYTECODE, FRAME, FUNCTION, RUNTIME } from "./binary/layout.js";
import { lineAt } from "./lines.js";
import type { ModuleList } from "./module-list.js";
import type { Reading } from "./read.js";
import type { Memory } from "./strings.js";

const MOST_FRAMES = 200;
const STACK_LINE = /^ {4}at (.*?):(\d+):\d+(\)?)$/gm;

interface Parts extends Memory {
  readonly values: Reading;
  readonly modules: ModuleList;
}

export class Frames {
  constructor(private readonly parts: Parts) {}

  /** The script's own frames, innermost first, back to where the host last entered it. */
  running(most = MOST_FRAMES): StackFrame[] {
    const { heap, strings, values, modules } = this.parts;
    const frames: StackFrame[] = [];
    let frame = heap.word(heap.runtime.pointer + RUNTIME.frame);
    for (; frame !== 0 && frames.length < most; frame = heap.word(frame + FRAME.previous)) {
      const fn = heap.object(frame + FRAME.function);
      if (!heap.hasBytecode(fn)) continue;
      const bytecode = heap.word(fn + FUNCTION.bytecode);
      const file = strings.ofAtom(heap.word(bytecode + BYTECODE.file)) as string;
      if (!modules.isGameFile(file)) continue;
      const line = lineAt(heap, bytecode, heap.word(frame + FRAME.pc));
      frames.push({ file, line, function: values.textOf(fn, "name", 100) || undefined });
    }
    return frames;
  }

  /** A script can write anything there, so only lines that name one of its files count. */
  parse(stack: string): StackFrame[] {
    return [...stack.matchAll(STACK_LINE)].flatMap(([, place = "", line, isCall]) => {
      const split = isCall ? place.indexOf(" (") : -2;
      const [name, file] = [place.slice(0, Math.max(split, 0)), place.slice(split + 2)];
      if (!this.parts.modules.isGameFile(file)) return [];
      return { file, line: Number(line), function: /^(<|$)/.test(name) ? undefined : name };
    });
  }
}
