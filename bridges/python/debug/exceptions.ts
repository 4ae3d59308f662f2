// Picks the moment at which to tell of an exception. The interpreter signals one in each frame that it reaches.
import type { DebugLink } from "../../../src/host/debug/debuggee.js";
import { EvaluationError } from "../../../src/host/debug/frames.js";
import { now } from "../../../src/host/owner.js";
import type { Value } from "../../../src/host/values/values.js";
import { EXCEPTION, FRAME_OBJECT, OPCODE, THREAD, TRACEBACK, TYPE } from "../binary/layout.js";
import type { Parts } from "../parts.js";
import type { Session } from "./session.js";
import type { Stack } from "./stack.js";

const CAUGHT: Readonly<Record<string, boolean>> = { caught: true, uncaught: false };
const MAX_KNOWN = 10_000;

export class Exceptions {
  /** The last one that was going to be caught. If it gets further all the same, it is judged again. */
  private spared: Value = 0;
  /** The fates that need no event, by class and stack. Judging takes milliseconds, and a game may catch very many. */
  private readonly known = new Map<string, string>();

  constructor(
    private readonly parts: Parts,
    private readonly link: DebugLink,
    private readonly stack: Stack,
    private readonly session: Session,
  ) {}

  forgetCode(): void {
    this.known.clear();
  }

  reachedFrame(): void {
    const { objects } = this.parts;
    const { stack, link, known } = this;
    const { errors } = link.filter;
    const frame = objects.heap.word(stack.thread, THREAD.frame);
    if (errors === "none" || !stack.codeOf(frame)) return;
    const exception = objects.heap.word(stack.thread, THREAD.exception);
    const isRaisedHere = objects.heap.u8[stack.pcOf(frame)] === OPCODE.raise || !this.hasLeftGame(exception);
    if (!isRaisedHere && exception !== this.spared) return;

    const className = objects.heap.cString(objects.heap.word(objects.typeOf(exception), TYPE.name));
    const key = this.keyOf(objects.typeOf(exception));
    const isQuiet = (fate: string | undefined): boolean => fate === "unseen" || (fate === "caught" && errors !== "all");
    const [fate = "", message = ""] = isQuiet(known.get(key)) ? [known.get(key)] : this.judge(exception, className);
    this.spared = isQuiet(fate) ? exception : 0;
    if (isQuiet(fate)) this.remember(key, fate);
    else link.error(message, CAUGHT[fate]);
  }

  /** As `Debuggee.wouldCatch`. */
  wouldCatch(level: number): boolean {
    const key = this.keyOf(`level ${level}`);
    const [fate = ""] = this.known.has(key) ? [this.known.get(key)] : this.judge(String(level), "");
    this.remember(key, fate);
    return fate === "caught";
  }

  private keyOf(what: Value | string): string {
    return `${what} ${this.stack.running().map((each) => this.stack.pcOf(each))}`;
  }

  private remember(key: string, fate: string): void {
    if (this.known.size >= MAX_KNOWN) this.known.clear();
    this.known.set(key, fate);
  }

  /** Whether its traceback has a frame of the game already. */
  private hasLeftGame(exception: Value): boolean {
    const { heap } = this.parts.objects;
    for (let step = heap.word(exception, EXCEPTION.traceback); step; step = heap.word(step, TRACEBACK.next)) {
      if (this.stack.codeOf(heap.word(heap.word(step, TRACEBACK.frame), FRAME_OBJECT.frame))) return true;
    }
    return false;
  }

  /** As `Session.judge`. `name` stands for the message if that fails. */
  private judge(exception: Value | string, name: string): string[] {
    const { objects, link } = this.parts;
    const started = now();
    return objects.runtime.unmetered(() => {
      try {
        return this.session.judge(exception);
      } catch (error) {
        if (!(error instanceof EvaluationError)) throw error;
        return ["unknown", name];
      } finally {
        link.refund(now() - started);
      }
    });
  }
}
