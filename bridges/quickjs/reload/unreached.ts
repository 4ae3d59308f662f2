// A top level that is waiting goes on in its old code, so an edit of what it has yet to reach cannot be made in it.
import { place } from "../../../src/host/errors.js";
import { StartAgain } from "../../../src/host/reload/lessons.js";
import type { Outline, Statement } from "../../../src/host/reload/outline.js";
import { codeOf, type ModulePointer } from "../closures.js";
import { FRAME, MODULE } from "../layout.js";
import { lineAt } from "../lines.js";
import type { Memory } from "../strings.js";
import { functionOf, takeCensus } from "./census.js";
import { fileOf, isTopLevel } from "./code.js";

/** Call it before the revision. A function or a constant that is merely added or removed is no such edit. */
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
