// The running stack, read from the interpreter's own frames. Nothing here allocates or runs Python code.
import type { StackFrame } from "../../src/host/errors.js";
import { CODE, FRAME, THREAD } from "./binary/layout.js";
import type { Objects } from "./objects.js";

/** A torn instance may have a cycle in its frames. */
const MAX_DEPTH = 10_000;

/** The file of the frame that Python puts below an `__init__`, once it has specialised the call. */
const SHIM = "__init__";

/** As in sandbox/errors.py: the library's files are absolute, and generated code is in <brackets>. */
export function isGameFile(file: string): boolean {
  return file !== "" && file !== SHIM && file[0] !== "/" && file[0] !== "<";
}

export class Frames {
  private readonly thread: number;
  private readonly codeType: number;

  constructor(private readonly objects: Objects) {
    this.thread = objects.c.PyThreadState_Get();
    this.codeType = objects.runtime.address("PyCode_Type");
  }

  /** The script's own frames, innermost first. */
  list(limit: number): StackFrame[] {
    const { objects } = this;
    const { heap } = objects;
    const frames: StackFrame[] = [];
    let frame = heap.word(this.thread, THREAD.frame);
    for (let depth = 0; frame && depth < MAX_DEPTH && frames.length < limit; depth++) {
      const code = heap.word(frame, FRAME.code) & ~FRAME.tagMask;
      const file = objects.typeOf(code) === this.codeType ? objects.strings.peek(heap.word(code, CODE.file)) : "";
      if (isGameFile(file)) {
        const line = objects.c.PyUnstable_InterpreterFrame_GetLine(frame);
        const name = objects.strings.peek(heap.word(code, CODE.name));
        frames.push({ file, line: line > 0 ? line : undefined, function: name === "<module>" ? undefined : name });
      }
      frame = heap.word(frame, FRAME.previous);
    }
    return frames;
  }
}
