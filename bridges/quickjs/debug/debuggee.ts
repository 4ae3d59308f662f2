// JavaScript and TypeScript as a debugger sees them. The events come from the marks of binary/marks.ts.
import type { Debuggee, DebugLink } from "../../../src/host/debug/debuggee.js";
import type { Call, DebugFrame } from "../../../src/host/debug/frames.js";
import type { Copy } from "../../../src/host/state/copy.js";
import { FRAME, MARK_KIND } from "../binary/layout.js";
import { isCaught } from "./catchers.js";
import type { Mark } from "./code-map.js";
import { type Code, Codes } from "./codes.js";
import { JsFrame } from "./frame.js";
import { Held } from "./held.js";
import { linesOf } from "./lines-of.js";
import type { Parts } from "./parts.js";
import { Raises } from "./raises.js";
import { Stack } from "./stack.js";

export class JsDebuggee implements Debuggee {
  private readonly codes: Codes;
  private readonly stack: Stack;
  private readonly held: Held;
  private readonly raises: Raises;
  /** The next mark is that of a loop's first turn, whose line has just had its event. */
  private isEnteringLoop = false;

  constructor(
    private readonly parts: Parts,
    private readonly link: DebugLink,
  ) {
    const { runtime } = parts.heap;
    this.codes = new Codes(parts);
    this.stack = new Stack(parts, this.codes);
    this.held = new Held(parts.heap);
    this.raises = new Raises(parts, this.codes, link);
    runtime.onMark = (frame, address) => this.noteMark(frame, address);
    const { onException } = runtime;
    runtime.onException = (frame, pc) => {
      onException(frame, pc);
      if (link.filter.errors !== "none") this.raises.note(frame, pc);
    };
  }

  save(copy: Copy): void {
    copy.fields(this.raises.last);
  }

  load(): void {
    this.isEnteringLoop = false;
    this.parts.heap.runtime.isAbandoning = false;
    this.codes.beginEpoch();
    this.stack.endCalls();
    this.held.forget();
  }

  refilter(): void {
    this.codes.beginEpoch();
  }

  depth(): number {
    return this.stack.running().length;
  }

  frames(): DebugFrame[] {
    return this.stack.running().map((frame) => new JsFrame(this.parts, this.held, frame, this.codeOf(frame)));
  }

  wouldCatch(level: number): boolean {
    return isCaught(this.parts, this.codes, this.stack.entryAt(level)) === true;
  }

  follow(level: number): Call {
    return this.stack.follow(level);
  }

  interrupt(): void {
    this.parts.heap.runtime.isAbandoning = true;
  }

  resume(): void {
    this.parts.heap.runtime.isAbandoning = false; // it may have been a look that took too long
    this.held.release();
  }

  linesOf(file: string, source: string): number[] {
    return linesOf(this.parts, file, source);
  }

  private codeOf(frame: number): Code {
    return this.codes.ofFrame(frame) as Code;
  }

  private noteMark(frame: number, address: number): void {
    const { link, codes } = this;
    const { file, isGames, markAt } = this.codeOf(frame);
    const mark = markAt.get(address) as Mark;
    const { kind, line } = mark;
    const isFirstTurn = this.isEnteringLoop;
    const counts = isGames && kind !== MARK_KIND.silent;
    if (counts && link.covers) link.cover(file, line);
    const isWanted = counts && (link.filter.everyLine || link.filter.lines.get(file)?.has(line) === true);
    const breaks = counts && kind === MARK_KIND.debugger && link.stops;
    if (!isWanted && !breaks) codes.silence(mark);
    this.isEnteringLoop = isWanted && kind === MARK_KIND.loopEntry;
    const isEvent = isWanted && !mark.isLater && !isFirstTurn && kind !== MARK_KIND.loopEntry;
    if (!isEvent && !breaks) return;

    // An error that is made later must find the frame's `pc` as it would with no debugger.
    const { heap } = this.parts;
    const pc = heap.word(frame + FRAME.pc);
    heap.setWord(frame + FRAME.pc, address + 1);
    if (isEvent) link.line(file, line);
    if (breaks) link.breakHere();
    heap.setWord(frame + FRAME.pc, pc);
  }
}
