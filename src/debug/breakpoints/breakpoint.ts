// One breakpoint, and what it does when its line is about to run.
import type { DebugFrame } from "../../host/debug/frames.js";
import { messageOf } from "../../host/errors.js";
import { HitCount } from "./hit-count.js";
import { fillIn } from "./log-message.js";

export interface Wish {
  readonly line: number;
  readonly condition: string | undefined;
  readonly hitCondition: string | undefined;
  readonly logMessage: string | undefined;
}

/** `fault` is what a condition raised. */
export type Verdict = { readonly fault?: string } | undefined;

export class Breakpoint {
  /** Where the editor asked for it, in the text that its file had when it was last placed. */
  asked: number;
  /** Where the editor is to show it: the first line from there that can fire. */
  line: number;
  /** Why it cannot fire, if it cannot. */
  problem: string | undefined;
  readonly hits: HitCount | undefined;
  /** What is wrong with its wish, wherever it is. */
  readonly mistake: string | undefined;

  constructor(
    readonly id: number,
    readonly wish: Wish,
  ) {
    this.asked = this.line = wish.line;
    try {
      if (wish.hitCondition?.trim()) this.hits = new HitCount(wish.hitCondition);
    } catch (error) {
      this.mistake = messageOf(error);
    }
  }

  /** Whether the editor, which sends a file's breakpoints all anew, means this one. */
  isMeantBy({ line, condition, hitCondition, logMessage }: Wish): boolean {
    const { wish } = this;
    const isSame = condition === wish.condition && hitCondition === wish.hitCondition && logMessage === wish.logMessage;
    return isSame && (line === this.asked || line === this.line);
  }

  /** Gives a verdict if it applies. Only the times at which its condition holds are counted. */
  reach(top: () => DebugFrame, frame: number | undefined): Verdict {
    const { condition } = this.wish;
    try {
      if (condition?.trim() && !top().test(condition)) return undefined;
    } catch (error) {
      return { fault: `The condition "${condition}" failed: ${messageOf(error)}` };
    }
    return this.hits?.add(frame) === false ? undefined : {};
  }

  /** For a log point. */
  message(top: () => DebugFrame): string {
    return fillIn(this.wish.logMessage ?? "", (code) => {
      try {
        return top().print(code);
      } catch (error) {
        return `<${messageOf(error)}>`;
      }
    });
  }
}
