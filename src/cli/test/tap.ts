// The report in the Test Anything Protocol, version 13.
import { place } from "../../host/errors.js";
import { inert } from "../terminal.js";
import { countOf, type Reporter, type TestResult } from "./reporter.js";

export function tapReporter(write: (text: string) => void): Reporter {
  let number = 0;
  write("TAP version 13\n");
  return {
    result(result) {
      const verdict = result.status === "failed" ? "not ok" : "ok";
      const directive = result.status === "skipped" ? ` # SKIP ${description(result.notes.join(" "))}`.trimEnd() : "";
      write(`${verdict} ${++number} - ${description(`${result.file} > ${result.name}`)}${directive}\n`);
      if (result.status === "failed")
        write(`${["---", ...diagnosis(result), "..."].map((line) => `  ${line}\n`).join("")}`);
    },
    end(results) {
      write(`1..${results.length}\n`);
      for (const status of ["passed", "failed", "skipped"] as const) write(`# ${status} ${countOf(results, status)}\n`);
    },
  };
}

/** A "#" would start a directive, and a line break a test of its own. */
function description(text: string): string {
  return inert(text.replace(/[\\#]/g, "\\$&")).replace(/[\n\u2028\u2029]/g, "\\n");
}

function diagnosis({ problems, log }: TestResult): string[] {
  const list = (key: string, items: readonly string[]): string[] =>
    items.length > 0 ? [`${key}:`, ...items.map((item) => `  - ${yamlString(item)}`)] : [];
  return [
    `message: ${yamlString(problems.map(({ message }) => message).join("\n"))}`,
    ...list(
      "stack",
      problems.flatMap(({ frames }) => frames.map(place)),
    ),
    ...list("log", log),
  ];
}

/** A JSON string is a YAML one, once the characters that only YAML forbids or breaks lines at are escaped. */
function yamlString(text: string): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[\p{Cc}\u2028\u2029\ufeff\ufffe\uffff]/gu, escaped);
}
