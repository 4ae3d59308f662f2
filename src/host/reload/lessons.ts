// Some of what an edit needs shows only when its statements run. The attempt is then rolled back, and made again.
import type { Call } from "./call-log.js";
import type { Skip } from "./counts.js";
import type { Statement } from "./outline.js";
import { Paths, spelt } from "./paths.js";

/** The attempt has learnt something, so the next one will go differently. */
export class Retry extends Error {}

/** The edit cannot be made in the running script. The message says why. */
export class StartAgain extends Error {
  constructor(why: string) {
    super(spelt(why));
  }
}

/** They only grow, so the attempts come to an end. */
export class Lessons {
  /** Variables that a statement turned out to change. */
  readonly rebuilt = new Paths();
  /** Added statements that have a hand in those. */
  readonly early = new Set<Statement>();
  /** Statements that do more than begin a loop, so that running them among the live values would double that. */
  readonly unrestartable = new Set<Statement>();
  /** A later call repeats these exactly, so none of them is amended. */
  readonly repeated = new Set<Call>();
  /** Handles that are made anew, as what is drawn on them has changed; and ended ones that are looked up anew. */
  readonly remade = new Set<unknown>();
  /** Files that count as saved, since the edit changes what the top level does to what was loaded from them. */
  readonly reread = new Set<string>();
  /** For the statement that follows one that is gone. */
  readonly skips = new Map<Statement, Skip[]>();
  /** How the attempt must end, as found inside an engine call. The script gets an error there, and may catch it. */
  verdict: Retry | StartAgain | undefined;
  private checked = 0;

  /** With `sparesCallers`, an edit to a function's body runs none of the statements that called it. */
  constructor(readonly sparesCallers = false) {}

  /** Ends the attempt if the engine calls have shown something new. */
  check(): void {
    if (this.verdict) throw this.verdict;
    const { checked } = this;
    this.checked = this.repeated.size + this.remade.size + this.reread.size;
    if (this.checked > checked) throw new Retry();
  }
}
