// Where a script is: from the frames in memory, or from the `stack` of an Error.
import type { StackFrame } from "../../src/host/errors.js";
import type { Instance } from "./instance.js";
import { BYTECODE, FRAME, FUNCTION, RUNTIME } from "./layout.js";
import { lineAt } from "./lines.js";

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
      if (!this.instance.modules.isGameFile(file)) return [];
      return { file, line: Number(line), function: /^(<|$)/.test(name) ? undefined : name };
    });
  }
}
