// The report as JUnit XML, with a suite for each file.
import { inert } from "../terminal.js";
import { countOf, describeProblems, type Reporter, type TestResult } from "./reporter.js";

export function junitReporter(write: (text: string) => void): Reporter {
  return {
    result: () => undefined,
    end(results) {
      const files = [...new Set(results.map(({ file }) => file))];
      const suites = files.flatMap((name) => {
        const own = results.filter(({ file }) => file === name);
        return element("testsuite", { name, ...totals(own) }, own.flatMap(testCase));
      });
      const root = element("testsuites", { name: "trestle", ...totals(results) }, suites);
      write(`<?xml version="1.0" encoding="UTF-8"?>\n${root.join("\n")}\n`);
    },
  };
}

type Attributes = Record<string, string | number | undefined>;

function totals(results: readonly TestResult[]): Attributes {
  return {
    tests: results.length,
    failures: countOf(results, "failed"),
    errors: 0,
    skipped: countOf(results, "skipped"),
    time: seconds(results.reduce((sum, { ms }) => sum + ms, 0)),
  };
}

function testCase(result: TestResult): string[] {
  const { name, file, line, ms, status, problems, notes, log } = result;
  return element("testcase", { name, classname: file, file, line, time: seconds(ms) }, [
    ...(status === "failed" ? element("failure", { message: problems[0]?.message }, describeProblems(result)) : []),
    ...(status === "skipped" ? element("skipped", { message: notes.join(" ") }, []) : []),
    ...(log.length > 0 ? element("system-out", {}, log.join("\n")) : []),
  ]);
}

/** `content` is text, or the lines of other elements. */
function element(name: string, attributes: Attributes, content: string | string[]): string[] {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${escaped(String(value)).replace(/[\n\t]/g, reference)}"`,
  );
  const start = `<${name}${written.join("")}`;
  if (content.length === 0) return [`${start}/>`];
  if (typeof content === "string") return [`${start}>${escaped(content)}</${name}>`];
  return [`${start}>`, ...content.map((line) => `  ${line}`), `</${name}>`];
}

/** XML cannot hold most control characters even as references, so they are spelt out. */
function escaped(text: string): string {
  return inert(text.toWellFormed())
    .replace(/[\ufffe\uffff]/g, "\ufffd")
    .replace(/[&<>"]/g, reference);
}

function reference(character: string): string {
  return { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" }[character] ?? `&#${character.charCodeAt(0)};`;
}

function seconds(ms: number): string {
  return (ms / 1000).toFixed(3);
}
