import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { SPEC_LIMITS } from "../../dist/src/spec/limits.js";
import { trestle } from "../support/command.js";
import { followPage } from "../support/examples.js";
import { projectRoot, writeFiles } from "../support/folders.js";
import { pyright, tsc } from "./consumers.js";

const page = (name) => readFileSync(join(projectRoot, "docs", name), "utf8");

/** What `trestle gen --check` says once a spec of the page has been edited. */
function complaintAfter(cwd, file, from, to) {
  writeFiles(cwd, { [file]: readFileSync(join(cwd, file), "utf8").replace(from, to) });
  return trestle(["gen", file, "--check"], { cwd }).stderr;
}

test("the guide works as written, and its scripts pass their editors' checks", () => {
  const { folder, commands } = followPage("docs/embedding-guide.md");
  assert.is(commands, 3);
  assert.equal(pyright(folder), []);
  // These two need the package's own declarations, which only an installed package has.
  for (const file of ["engine.js", "types/lamps-host.d.ts"]) rmSync(join(folder, file));
  assert.equal(tsc(folder), []);
  const [complaint] = complaintAfter(folder, "lamps.idl", "tint: Tint", "colour: Tint").split("\n");
  assert.match(page("embedding-guide.md"), `\n${complaint}\n`);
});

test("the IDL's page has a true example, error and limits", () => {
  const { folder, commands } = followPage("docs/idl.md");
  assert.is(commands, 2);
  assert.match(
    page("idl.md"),
    `\n${complaintAfter(folder, "garden.idl", "to: Spot", "to: Spto").replace("error ", "")}\`\`\``,
  );
  for (const limit of Object.values(SPEC_LIMITS)) assert.match(page("idl.md"), `| ${limit.toLocaleString("en")} |`);
});

test("the pages on trestle gen and on headers work as written", () => {
  assert.is(followPage("docs/gen.md").commands, 2);
  assert.is(followPage("docs/headers.md").commands, 2);
});

test.run();
