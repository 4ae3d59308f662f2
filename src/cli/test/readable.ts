// The report for a person: a line for each test as it ends, then the failures in full.
import { inert, type Paint } from "../terminal.js";
import type { TestFlags } from "../test.js";
import { countOf, describeProblems, type Reporter, type TestResult } from "./reporter.js";

const MARKS = { passed: ["green", "✓"], failed: ["red", "✗"], skipped: ["yellow", "-"] } as const;
const FAILURE_LOG_LINES = 20;

export function readableReporter(write: (text: string) => void, paint: Paint, flags: TestFlags): Reporter {
  const started = performance.now();
  const print = (text: string, depth = 0): void => write(`${text.replace(/^(?=.)/gm, "  ".repeat(depth))}\n`);
  let file: string | undefined;

  function printFailure(result: TestResult): void {
    print(`\n${paint("red", "FAIL")} ${paint("bold", `${oneLine(result.file)} › ${oneLine(result.name)}`)}`);
    print(colourDifference(describeProblems(result, paint), paint), 1);
    if (result.log.length === 0 || flags.verbose) return;
    print("");
    print(paint("dim", result.log.length > FAILURE_LOG_LINES ? "The log ends:" : "The log:"), 1);
    print(inert(result.log.slice(-FAILURE_LOG_LINES).join("\n")), 2);
  }

  return {
    result(result) {
      if (result.file !== file) print(paint("bold", oneLine(result.file)));
      file = result.file;
      const [colour, mark] = MARKS[result.status];
      print(`${paint(colour, mark)} ${oneLine(result.name)} ${paint("dim", `${Math.round(result.ms)} ms`)}`, 1);
      for (const line of [...result.notes, ...(flags.verbose ? result.log : [])]) print(paint("dim", inert(line)), 3);
    },
    end(results) {
      for (const result of results) if (result.status === "failed") printFailure(result);
      const counts = (["passed", "failed", "skipped"] as const).flatMap((status) => {
        const count = countOf(results, status);
        return count > 0 ? paint(MARKS[status][0], `${count} ${status}`) : [];
      });
      const shard = flags.shard ? `, shard ${flags.shard.index}/${flags.shard.count}` : "";
      const seconds = ((performance.now() - started) / 1000).toFixed(1);
      const summary = `${counts.join(", ") || "0 tests"} ${paint("dim", `(${seconds} s, seed ${flags.seed}${shard})`)}`;
      print(results.length > 0 ? `\n${summary}` : summary);
    },
  };
}

function oneLine(text: string): string {
  return inert(text).replaceAll("\n", "\\n");
}

function colourDifference(text: string, paint: Paint): string {
  return text.replace(/^[-+] .*/gm, (line) => paint(line.startsWith("-") ? "green" : "red", line));
}
