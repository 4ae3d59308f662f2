// The programs that read editor types.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { projectRoot, writeFiles } from "../support/folders.js";

const run = (script, args, cwd) =>
  spawnSync(process.execPath, [join(projectRoot, "node_modules", script), ...args], { cwd, encoding: "utf8" });

/** tsc's errors for every script in the folder, as `file:line message`. */
export function tsc(folder, more = {}) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    checkJs: true,
    module: "preserve",
    target: "es2023",
    lib: ["es2023"],
    types: [],
    allowImportingTsExtensions: true,
    ...more,
  };
  writeFiles(folder, { "tsconfig.json": JSON.stringify({ compilerOptions }) });
  const { status, stdout, stderr } = run("typescript/bin/tsc", ["--pretty", "false"], folder);
  const errors = [...stdout.matchAll(/^(.+)\((\d+),\d+\): error (.*)/gm)].map(
    ([, file, line, text]) => `${file}:${line} ${text}`,
  );
  assert.is(status !== 0, errors.length > 0, stdout + stderr);
  return errors;
}

/** pyright's errors in the same form. The stub is in types/. */
export function pyright(folder) {
  const config = { stubPath: "types", pythonVersion: "3.13", reportMissingModuleSource: false };
  writeFiles(folder, { "pyrightconfig.json": JSON.stringify(config) });
  const { summary, generalDiagnostics } = JSON.parse(run("pyright/index.js", ["--outputjson"], folder).stdout);
  assert.ok(summary.filesAnalyzed > 0);
  return generalDiagnostics.map(
    ({ file, range, message }) => `${file.slice(folder.length + 1)}:${range.start.line + 1} ${message}`,
  );
}
