// `io`, `dofile`, `debug` and `bit` in a test file and in a built site.
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { browserTests, until } from "../support/browser.js";
import { trestle } from "../support/command.js";
import { hostFiles } from "../support/file-host.js";
import { folderWith } from "../support/folders.js";

const game = folderWith({
  "game.toml": 'scripts = ["main.lua"]',
  "main.lua": 'io.write("got ", dofile("data/read.lua"), "\\n")',
  "data/read.lua": 'return require("bit").tohex(io.open("data/number.txt"):read("n"), 2) .. debug.getinfo(1).source',
  "data/number.txt": "255",
  "spec/io_spec.lua": `describe("the libraries", function()
    it("read the game's files", function() assert.equal("ff@data/read.lua", dofile("data/read.lua")) end)
    it("can be stubbed", function()
      stub(io, "write")
      dofile("main.lua")
      assert.stub(io.write).was.called_with("got ", "ff@data/read.lua", "\\n")
    end)
    it("show nothing of the kit", function()
      assert.same({ "C" }, { debug.getinfo(2, "S").what, debug.getinfo(3) })
      assert.is_nil((debug.getupvalue(describe, 1)))
    end)
  end)`,
});

test("a busted test has them", () => {
  const { status, stdout } = trestle(["test", game]);
  assert.is(status, 0, stdout);
  assert.match(stdout, "3 passed");
});

browserTests(test)("a built site has them", async (open) => {
  const hosted = folderWith();
  const { status, stderr } = trestle(["build", game, "--out", join(hosted, "site")]);
  assert.is(status, 0, stderr);
  const [page, lines] = [await open(), []];
  page.on("console", (line) => lines.push(line.text()));
  await page.goto(`${await hostFiles(hosted)}site/`);
  assert.is(await until(() => lines[0]), "got ff@data/read.lua");
});

test.run();
