// What every form of report is made from.
import { ScriptError } from "../../host/errors.js";
import { DiskFolder } from "../../platform/disk-folder.js";
import type { Problem, TestOutcome } from "../../testing/outcome.js";
import { formatError, inert, type Paint } from "../terminal.js";

export interface TestResult extends TestOutcome {
  /** The game's folder. Paths in `problems` are inside it. */
  readonly root: string;
  /** From the working directory. */
  readonly file: string;
  readonly name: string;
  readonly line: number | undefined;
  readonly ms: number;
}

export interface Reporter {
  result(result: TestResult): void;
  end(results: readonly TestResult[]): void;
}

export function countOf(results: readonly TestResult[], status: TestResult["status"]): number {
  return results.filter((result) => result.status === status).length;
}

/** Each problem with its place, source and stack, as `trestle run` shows an error, and then its further lines. */
export function describeProblems({ problems, root }: TestResult, paint: Paint = (_, text) => text): string {
  const describe = ({ message, script, frames }: Problem): string => {
    const [heading = "", ...details] = message.split("\n");
    const where = formatError(new ScriptError(heading, script, frames), new DiskFolder(root), paint);
    return details.length > 0 ? `${where}\n\n${inert(details.join("\n"))}` : where;
  };
  return problems.map(describe).join("\n\n");
}
