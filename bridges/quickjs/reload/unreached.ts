// A top level that is waiting, and the statements that it has yet to reach.
import { place } from "../../../src/host/errors.js";
import type { Witness } from "../../../src/host/reload/editor.js";
import { StartAgain } from "../../../src/host/reload/lessons.js";
import type { Outline, Statement } from "../../../src/host/reload/outline.js";
import { FRAME, MODULE, TAG } from "../binary/layout.js";
import { codeOf, contentOf, type ModulePointer } from "../closures.js";
import { lineAt } from "../lines.js";
import { sharedMap } from "../shared.js";
import type { Memory } from "../strings.js";
import { functionOf, takeCensus } from "./census.js";
import { fileOf, isTopLevel } from "./code.js";
import type { Machine } from "./machine.js";
import { variablesByAtom } from "./top-level.js";

/**
 * It goes on in its old code, so an edit of those cannot be made in it. A function or a constant that is merely added
 * or removed is no such edit. Call this before the revision.
 */
export function checkUnreached(
  memory: Memory,
  file: string,
  module: ModulePointer,
  before: Outline,
  after: Outline,
): void {
  const { heap } = memory;
  if (heap.byte(module + MODULE.status) !== MODULE.waiting) return;
  const lines = takeCensus(heap).waiting.flatMap((frame) => {
    const code = codeOf(heap, functionOf(heap, frame));
    const isOurs = isTopLevel(heap, code) && fileOf(memory, code) === file;
    return isOurs ? (lineAt(heap, code, heap.word(frame + FRAME.pc)) as number) : [];
  });
  // With no frame, it is waiting for a module that it imports.
  const line = lines.length > 0 ? Math.min(...lines) : 0;
  const waiting = before.statements.findLast((each) => each.line <= line);
  const anchor = after.statements.findLast(({ text }) => text === waiting?.text);
  const ahead = (statements: readonly Statement[], from: number): Statement[] =>
    statements.filter((each) => each.line > from && !each.hoisted);
  const olds = ahead(before.statements, line);
  // If the statement that waits is itself edited, it begins again, and nothing after it would follow.
  if (waiting && !anchor && olds.length === 0) return;
  const news = ahead(after.statements, anchor?.line ?? 0);

  const assigned = (statements: readonly Statement[]): Set<string> =>
    new Set(statements.flatMap(({ assigns }) => [...assigns]));
  const differs = (statements: readonly Statement[], others: readonly Statement[]): boolean => {
    const [texts, names] = [new Set(others.map(({ text }) => text)), assigned(others)];
    const matters = ({ acts, reads, assigns }: Statement): boolean =>
      acts || reads.size > 0 || [...assigns].some((path) => names.has(path) || path.includes("."));
    return statements.some((each) => !texts.has(each.text) && matters(each));
  };
  if ((waiting && !anchor) || differs(olds, news) || differs(news, olds)) {
    throw new StartAgain(
      `the top level is waiting at ${place({ file, line: line || 1 })}, and has yet to reach the edit`,
    );
  }
}

/** Tells the journal when a top level that was waiting has set more of its variables, which are starting values too. */
export class WaitingTopLevels {
  /** How many variables each of their files has yet to set. */
  readonly unset = sharedMap<string, number>();

  constructor(
    private readonly machine: Machine,
    private readonly journal: Witness,
  ) {}

  /** For when a load, or a reload's statements, have run. */
  find(): void {
    for (const file of this.machine.modules.withStatus("waiting")) this.unset.edit().set(file, this.countUnset(file));
  }

  afterJobs(): void {
    for (const [file, before] of this.unset.value) {
      const now = this.countUnset(file);
      if (now === 0) this.unset.edit().delete(file);
      else if (now !== before) this.unset.edit().set(file, now);
      if (now < before) this.journal.wentOn(file);
    }
  }

  private countUnset(file: string): number {
    const { heap, modules } = this.machine;
    const module = modules.find(file);
    const variables = module === 0 ? [] : [...variablesByAtom(heap, module, true).values()];
    return variables.filter((variable) => heap.tag(contentOf(heap, variable)) === TAG.uninitialized).length;
  }
}
