import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { SPEC_LIMITS } from "../../dist/src/spec/limits.js";
import { trestle } from "../support/command.js";
import { followPage } from "../support/examples.js";
import { projectRoot, writeFiles } from "../support/folders.js";

const page = (name) => readFileSync(join(projectRoot, "docs", name), "utf8");

/** What `trestle gen --check` says once a spec of the page has been edited. */
function complaintAfter(cwd, file, from, to) {
  writeFiles(cwd, { [file]: readFileSync(join(cwd, file), "utf8").replace(from, to) });
  return trestle(["gen", file, "--check"], { cwd }).stderr;
}

test("the IDL's page has a true example, error and limits", () => {
  const { folder } = followPage("docs/idl.md");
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
