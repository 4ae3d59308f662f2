// A Python script under a debugger or a count of coverage. binary/events.ts has the other half.
import type { Debuggee, DebugLink } from "../../../src/host/debug/debuggee.js";
import type { Call, DebugFrame } from "../../../src/host/debug/frames.js";
import type { Value } from "../../../src/host/values/values.js";
import { FRAME, FRAME_OBJECT, QUIET, SIGNAL } from "../binary/layout.js";
import type { Parts } from "../parts.js";
import { Code } from "./code.js";
import { Exceptions } from "./exceptions.js";
import { PythonFrame } from "./frame.js";
import { Session } from "./session.js";
import { Stack } from "./stack.js";

export class PythonDebuggee implements Debuggee {
  private readonly stack: Stack;
  private readonly session: Session;
  private readonly exceptions: Exceptions;
  /** Whether any instruction is listed as quiet. */
  private hasQuiet = false;

  constructor(
    private readonly parts: Parts,
    private readonly link: DebugLink,
  ) {
    this.stack = new Stack(parts.objects);
    this.session = new Session(parts, () => this.forgetCode());
    this.exceptions = new Exceptions(parts, link, this.stack, this.session);
    parts.objects.runtime.listen((pc, frame, stackTop) => {
      if (pc === SIGNAL.codeChanged) this.codeChanged();
      else if (pc !== SIGNAL.exception) this.reached(pc, frame, stackTop);
      else if (!this.session.isBusy) this.exceptions.reachedFrame();
    });
  }

  refilter(): void {
    if (this.hasQuiet) this.parts.objects.heap.u8.fill(0, QUIET.start, QUIET.start + QUIET.bytes);
    this.hasQuiet = false;
  }

  depth(): number {
    return this.stack.ofGame().length;
  }

  frames(): DebugFrame[] {
    const { stack } = this;
    return stack.ofGame().map((frame, level) => {
      const code = stack.codeOf(frame) as Code;
      const place = { file: code.file, line: code.nearestLine(stack.pcOf(frame)), function: stack.nameOf(frame) };
      return new PythonFrame(this.session, this.parts.values, level, place);
    });
  }

  wouldCatch(level: number): boolean {
    return level < this.depth() && this.exceptions.wouldCatch(level);
  }

  follow(level: number): Call {
    return this.stack.follow(this.stack.ofGame()[level] as number);
  }

  interrupt(): void {
    this.session.interrupt();
  }

  resume(): void {
    this.session.close();
  }

  linesOf(file: string, source: string): number[] {
    const { objects, prelude, values } = this.parts;
    const lines = new Set<number>();
    objects.using(prelude.call("codes_of", values.newString(file), values.newString(source)), (codes) =>
      values.list(codes, (code) => {
        for (const line of Code.of(objects, code)?.lines ?? []) if (line) lines.add(line);
      }),
    );
    return [...lines].sort((a, b) => a - b);
  }

  /** The host is about to change the instance. If it is stopped, that change has to last. */
  willChange(): void {
    this.session.keepChanges();
  }

  /** For sandbox/catching.py. It borrows the result, which is 0 if there is none. */
  stackItem(frameObject: Value, index: number): Value {
    return this.stack.item(this.parts.objects.heap.word(frameObject, FRAME_OBJECT.frame), index);
  }

  /** A copy of the script has been loaded. */
  rewound(): void {
    this.stack.endAll();
    this.session.forget();
    this.codeChanged();
  }

  private codeChanged(): void {
    if (!this.session.isBusy) this.exceptions.forgetCode();
    this.forgetCode();
  }

  private forgetCode(): void {
    this.stack.forgetCode();
    this.refilter();
  }

  /** An instruction that can never fire under this filter is listed as quiet, and Python does not tell of it again. */
  private reached(pc: number, frame: number, stackTop: number): void {
    const { heap } = this.parts.objects;
    const { filter, covers } = this.link;
    // During a stop, this is what another script's evaluation has called.
    if (!this.session.isBusy) this.session.keepChanges();
    const code = this.stack.codeOf(frame);
    if (code) {
      const { file } = code;
      const line = code.lineAt(pc);
      if (pc === code.entry) this.stack.began(frame);
      if (line && covers) this.link.cover(file, line);
      if (line && (filter.everyLine || filter.lines.get(file)?.has(line))) {
        const previous = this.stack.pcOf(frame);
        if (this.session.isBusy || !code.fires(pc, previous)) return;
        // Between two instructions, Python keeps its place and the top of its stack in registers.
        heap.setWord(frame, FRAME.instruction, pc);
        heap.setWord(frame, FRAME.stackTop, stackTop);
        this.link.line(file, line);
        heap.setWord(frame, FRAME.instruction, previous);
        return;
      }
      if (pc === code.entry && filter.everyLine) return;
    }
    heap.setWord(QUIET.start + ((pc << 1) & (QUIET.bytes - 1)), 0, pc);
    this.hasQuiet = true;
  }
}
