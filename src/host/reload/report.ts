// What a reload did, in words for the person who saved.
import type { Fn } from "../../spec/model.js";
import { qualifiedName } from "../../spec/names.js";
import { place } from "../errors.js";
import type { Call } from "./call-log.js";
import type { FileEdit } from "./compare.js";
import type { Merge } from "./merge.js";
import type { Field, FunctionOutline, Statement } from "./outline.js";
import { spelt } from "./paths.js";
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
    return {
      changed: [...new Set([...this.changed].filter((name) => /^[^<]/.test(name)).map(spelt))],
      notes: [...this.notes].map(spelt),
    };
  }

  /** `waiting` are the sites of the calls that wait. */
  edit(
    { file, after, earlier, removed, editedFunctions, addedFunctions, removedFunctions }: FileEdit,
    waiting: readonly number[],
  ): void {
    for (const code of editedFunctions) {
      const name = nameOf({ file, code });
      this.changed.add(name);
      if (waiting.includes(code.site)) this.notes.add(`A call of ${name} is waiting, and finishes its old body.`);
    }
    for (const { name, parent } of [...addedFunctions, ...removedFunctions]) if (!parent) this.changed.add(name);
    for (const code of after.statements) {
      const was = earlier.get(code);
      // An edited variable is named by the merge, if its value changed.
      if (was && (was.text === code.text || code.assigns.size > 0)) continue;
      for (const name of code.assigns.size > 0 ? code.assigns : [place({ file, line: code.line })])
        this.changed.add(name);
    }
    for (const { name, parent, statement } of removedFunctions) {
      const [variable = ""] = parent ? [] : statement.assigns;
      if (!name || !after.statements.some(({ imports }) => imports.some(({ as }) => as === variable))) continue;
      this.notes.add(
        `${variable} comes from another module now. What the game made with the old one does not follow it.`,
      );
    }
    for (const { assigns, line } of removed) {
      for (const name of assigns.size > 0 ? assigns : [`what stood at ${place({ file, line })}`])
        this.changed.add(name);
    }
  }

  merged({ changed, replaced, counters }: Merge): void {
    for (const name of changed) this.changed.add(name);
    for (const name of replaced)
      this.notes.add(`${name || "A value"} started again, since what is inside it cannot be merged.`);
    for (const name of counters) this.countsOn(name || "A counter");
  }

  countsOn(name: string): void {
    this.notes.add(
      `${name} goes on from where the game has counted to. The edit counts otherwise, so a number from it may be used twice or not at all.`,
    );
  }

  loop({ file, code }: Located<Statement>, hasRestarted: boolean): void {
    const subject = `What waits since ${place({ file, line: code.line })}`;
    this.notes.add(
      hasRestarted
        ? `${subject} started again, since that statement changed.`
        : `${subject} goes on with what it was given. ${RESTART}`,
    );
  }

  spared(fn: Located<FunctionOutline>): void {
    this.notes.add(
      `What the top level made with ${nameOf(fn)} stays as it was, since the edit cannot be merged there. ${RESTART}`,
    );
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

  begunAgain(fn: Fn, where: string): void {
    this.notes.add(`The ${qualifiedName(fn)} at ${where} started again, since its arguments changed.`);
  }

  stays({ fn }: Call): void {
    if (fn) this.notes.add(`What ${qualifiedName(fn)} did at the top level stays, since it cannot be taken back.`);
  }

  staysInLibrary(): void {
    this.notes.add(`If a removed statement has stored something inside a library, that stays. ${RESTART}`);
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
