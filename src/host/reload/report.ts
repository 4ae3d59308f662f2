// What a reload did, in words for the person who saved.
import { qualifiedName } from "../../spec/names.js";
import { place } from "../errors.js";
import type { Call } from "./call-log.js";
import type { Merge } from "./merge.js";
import type { Field, FunctionOutline, Statement } from "./outline.js";
import type { Located } from "./program.js";

export interface ReloadReport {
  /** The names of the functions and values that changed. */
  readonly changed: readonly string[];
  /** A sentence for each thing that had to start again, or could not follow the edit. */
  readonly notes: readonly string[];
}

const RESTART = "Restart the script to see the edit there.";

export class Report {
  private readonly changed = new Set<string>();
  private readonly notes = new Set<string>();

  get result(): ReloadReport {
    return { changed: [...this.changed].filter(Boolean), notes: [...this.notes] };
  }

  edited(fn: Located<FunctionOutline>): void {
    this.changed.add(nameOf(fn));
  }

  /** A statement that was added or removed, or that has new text and names nothing. */
  statement({ file, code }: Located<Statement>): void {
    for (const name of code.assigns.size > 0 ? code.assigns : [place({ file, line: code.line })]) {
      if (!name.startsWith("<")) this.changed.add(name);
    }
  }

  merged({ changed, replaced, counters }: Merge): void {
    for (const name of changed) if (!name.startsWith("<")) this.changed.add(name);
    for (const name of replaced)
      this.notes.add(`${name || "A value"} started again, since what is inside it cannot be merged.`);
    for (const name of counters) {
      this.notes.add(
        `${name || "A counter"} goes on from where the game has counted to, though the edit counts otherwise.`,
      );
    }
  }

  loop({ file, code }: Located<Statement>, hasRestarted: boolean): void {
    const subject = `What waits since ${place({ file, line: code.line })}`;
    this.notes.add(
      hasRestarted
        ? `${subject} started again, since that statement changed.`
        : `${subject} goes on with what it was given. ${RESTART}`,
    );
  }

  waiting(fn: Located<FunctionOutline>): void {
    this.notes.add(`A call of ${nameOf(fn)} is waiting, and finishes its old body.`);
  }

  leftBehind(fn: Located<FunctionOutline>): void {
    this.notes.add(
      `Where ${nameOf(fn)} was made before the edit, it keeps its old body: the new one uses a variable that is gone.`,
    );
  }

  lacksField({ owner, name }: Field): void {
    this.notes.add(
      `Instances of ${owner} that were made before the edit lack ${name}, since it has no default that they could take.`,
    );
  }

  stays({ fn }: Call): void {
    if (fn) this.notes.add(`What ${qualifiedName(fn)} did at the top level stays, since it cannot be taken back.`);
  }

  changedTwice(name: string): void {
    this.notes.add(`A statement that ran again has changed ${name} a second time. ${RESTART}`);
  }

  movedAway(file: string): void {
    this.notes.add(`${file} is gone, so what imported it has loaded that module again.`);
  }
}

function nameOf({ file, code }: Located<FunctionOutline>): string {
  return code.name || `the function at ${place({ file, line: code.line })}`;
}
