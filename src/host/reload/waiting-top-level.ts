// What a top level does after it has waited is part of the game's play. No log has it, so no edit to it can be merged.
import { place } from "../errors.js";
import { callbacksOf } from "./call-log.js";
import type { FileEdit } from "./compare.js";
import { StartAgain } from "./lessons.js";
import type { Statement } from "./outline.js";
import type { Plan, Removal } from "./plan.js";
import type { Program, Step } from "./program.js";

export function checkWaitingTopLevels(
  program: Program,
  plan: Plan,
  removals: readonly Removal[],
  edits: readonly FileEdit[],
): void {
  for (const [code, file] of plan.again) {
    check(file, code, program.outline(file).statements, (other) =>
      hasWaited(other, program.stepOf({ file, code: other })),
    );
  }
  for (const { file, before, earlier } of edits) {
    const own = removals.filter((removal) => removal.file === file);
    const steps = new Map(own.map(({ code, step }) => [code, step]));
    if (own.length > 0) for (const [code, was] of earlier) steps.set(was, program.stepOf({ file, code }));
    for (const { code } of own) check(file, code, before.statements, (other) => hasWaited(other, steps.get(other)));
  }
}

function hasWaited({ waits }: Statement, step: Step | undefined): boolean {
  return waits && (step?.calls ?? []).some((call) => callbacksOf(call).length > 0);
}

function check(
  file: string,
  code: Statement,
  all: readonly Statement[],
  waited: (statement: Statement) => boolean,
): void {
  const isAfterWait = code.acts && all.some((other) => other.line < code.line && waited(other));
  const isBeforeMore = waited(code) && all.some((other) => other.line > code.line && other.acts);
  if (!isAfterWait && !isBeforeMore) return;
  throw new StartAgain(
    `the edit reaches ${place({ file, line: code.line })}, and the top level has waited there or before it`,
  );
}
