// Tells of each exception once, in the first frame of the game's code that it reaches.
import type { DebugLink } from "../../../src/host/debug/debuggee.js";
import type { Value } from "../../../src/host/values/values.js";
import { CLASS, OBJECT, RUNTIME } from "../binary/layout.js";
import { isCaught } from "./catchers.js";
import { guardsAt } from "./code-map.js";
import type { Codes } from "./codes.js";
import type { Parts } from "./parts.js";
import { messageOf } from "./text.js";

export class Raises {
  /** The last thing told of that is no Error. An Error has that noted in a word which it does not use. */
  readonly last = { other: undefined as string | undefined };

  constructor(
    private readonly parts: Parts,
    private readonly codes: Codes,
    private readonly link: DebugLink,
  ) {}

  /** The pending exception has reached this frame. */
  note(frame: number, pc: number): void {
    const { parts, codes, link } = this;
    const { heap, stack } = parts;
    const code = codes.ofFrame(frame);
    if (!code?.isGames || heap.byte(heap.runtime.pointer + RUNTIME.isUncatchable)) return;
    const thrown = heap.runtime.pointer + RUNTIME.exception;
    if (code.throws.has(pc) || !this.isTold(thrown)) {
      const caught = isCaught(parts, codes, frame);
      // One that only seemed to be caught is told of in the next frame that it reaches.
      const isWanted = !caught || link.filter.errors === "all";
      this.setTold(thrown, isWanted);
      if (isWanted) link.error(messageOf(parts, thrown, stack.running(1)), caught);
    }
    if (guardsAt(code, pc).at(-1)?.catches) this.setTold(thrown, false);
  }

  private isTold(thrown: Value): boolean {
    const error = this.errorIn(thrown);
    return error ? this.parts.heap.word(error + OBJECT.data) !== 0 : this.last.other === this.keyOf(thrown);
  }

  private setTold(thrown: Value, isTold: boolean): void {
    const error = this.errorIn(thrown);
    if (error) this.parts.heap.setWord(error + OBJECT.data, Number(isTold));
    else this.last.other = isTold ? this.keyOf(thrown) : undefined;
  }

  private errorIn(thrown: Value): number {
    const { heap } = this.parts;
    return heap.classOf(heap.object(thrown)) === CLASS.error ? heap.word(thrown) : 0;
  }

  private keyOf(thrown: Value): string {
    return `${this.parts.heap.tag(thrown)} ${this.parts.heap.word(thrown)}`;
  }
}
