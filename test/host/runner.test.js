// tools/test.js must fail whenever a test did not pass.
import { spawnSync } from "node:child_process";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, projectRoot } from "../support/folders.js";

function statusWith(body, timeout = "60000") {
  const folder = folderWith({
    "package.json": '{ "type": "module" }',
    "one.test.js": `import { test } from "${import.meta.resolve("uvu")}"; test("one", async () => { ${body} }); test.run();`,
  });
  const env = { ...process.env, TEST_FOLDER: folder, TEST_FILE_TIMEOUT_MS: timeout };
  return spawnSync(process.execPath, ["tools/test.js"], { cwd: projectRoot, env }).status;
}

test("a test that passes", () => assert.is(statusWith(""), 0));
test("a test that throws", () => assert.is(statusWith("throw new Error()"), 1));
test("a test that never settles", () => assert.is(statusWith("await new Promise(() => {})"), 1));
test("a test that never settles and keeps the process alive", () => {
  assert.is(statusWith("await new Promise(() => setInterval(() => {}, 100))", "1000"), 1);
});

test.run();
