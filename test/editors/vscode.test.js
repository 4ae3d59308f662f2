// The VS Code extension as the build packs it. A stand-in for the module "vscode" takes the editor's part.
import { chmodSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { SaxesParser } from "saxes";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { readLaunch } from "../../dist/src/debug/launch.js";
import { clients } from "../debug/adapter/client.js";
import { commandPath, trestle } from "../support/command.js";
import { folderWith, projectRoot } from "../support/folders.js";

const open = clients(test);
const vsix = unzipSync(readFileSync(join(projectRoot, "dist/trestle.vsix")));
const packed = (path) => strFromU8(vsix[path]);
const manifest = JSON.parse(packed("extension/package.json"));
const [contributed] = manifest.contributes.debuggers;
const nodeFolder = dirname(process.execPath);
const onUnix = process.platform === "win32" ? test.skip : test;

/** Does what F5 does, with `file` in the editor. Gives the launch, and a function that gives the adapter. */
function start({ folder, file, given = {}, PATH = nodeFolder, platform = process.platform, execFile }) {
  let provider, factory;
  const editor = file && { document: { uri: { scheme: "file", fsPath: file } } };
  const modules = {
    vscode: {
      window: { activeTextEditor: editor, visibleTextEditors: [] },
      debug: {
        registerDebugConfigurationProvider: (_, each) => (provider = each),
        registerDebugAdapterDescriptorFactory: (_, each) => (factory = each),
      },
      DebugAdapterExecutable: Array,
    },
    "node:child_process": execFile && { execFile },
  };
  const module = {};
  const require = (name) => modules[name] ?? createRequire(import.meta.url)(name);
  const load = new Function("module", "require", "process", packed(`extension/${manifest.main}`));
  load(module, require, { env: { PATH }, platform });
  module.exports.activate({ subscriptions: [] });
  const workspace = folder && { uri: { fsPath: folder } };
  const filled = provider.resolveDebugConfiguration(workspace, given);
  const launch = provider.resolveDebugConfigurationWithSubstitutedVariables(workspace, filled);
  return { launch, adapter: () => factory.createDebugAdapterDescriptor({ configuration: launch }) };
}

const refusal = (options) =>
  start({ given: { program: "." }, ...options })
    .adapter()
    .then(String, (error) => error.message);

function elementsOf(path) {
  const elements = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => elements.push({ name, ...attributes }));
  parser.write(packed(path)).close();
  return (name) => elements.filter((each) => each.name === name);
}

test("the manifests agree with the package, and with what the zip holds", () => {
  const elements = elementsOf("extension.vsixmanifest");
  const [{ Id, Version, Publisher }] = elements("Identity");
  const { version } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
  assert.equal([Id, Publisher, Version, manifest.version], [manifest.name, manifest.publisher, version, version]);
  for (const { Path } of elements("Asset")) assert.ok(vsix[Path], Path);
  for (const { ContentType } of elementsOf("[Content_Types].xml")("Default")) assert.match(ContentType, "/");
});

test("each key of a launch is described, and its suggested value is valid", () => {
  const { properties } = contributed.configurationAttributes.launch;
  assert.equal(Object.keys(properties).sort(), Object.keys(readLaunch({ program: "" }, "")).sort());
  for (const [key, { description }] of Object.entries(properties)) assert.ok(description, key);
  readLaunch(Object.fromEntries(Object.entries(properties).map(([key, each]) => [key, each.default])), "");
});

test("with no launch file it takes the open test, or else the game, or else the open script", () => {
  const game = folderWith({ "game.toml": "", "lib/a.py": "", "tests/test_a.py": "", "notes.md": "" });
  const loose = folderWith({ "one.lua": "", "notes.md": "" });
  for (const [folder, file, program] of [
    [game, join(game, "tests/test_a.py"), join(game, "tests/test_a.py")],
    [dirname(game), join(game, "lib/a.py"), game],
    [undefined, join(game, "notes.md"), game],
    [game, undefined, game],
    [loose, join(loose, "one.lua"), join(loose, "one.lua")],
  ]) {
    const { launch } = start({ folder, file, given: { noDebug: true } });
    assert.equal([launch.type, launch.request, launch.program, launch.noDebug], ["trestle", "launch", program, true]);
  }
  assert.throws(() => start({ folder: loose, file: join(loose, "notes.md") }), /found no game/);
  assert.is(start({ folder: game, given: { program: "x", cwd: "lib" } }).launch.cwd, join(game, "lib"));
});

onUnix("it prefers the project's trestle, also above the folder, to the one on the PATH", async () => {
  const [project, bin] = [folderWith({ "games/a/game.toml": "" }), folderWith()];
  symlinkSync(commandPath, join(bin, "trestle"));
  const { adapter } = start({ folder: join(project, "games/a"), PATH: bin + delimiter + nodeFolder });
  assert.equal(await adapter(), [join(bin, "trestle"), ["debug"]]);
  mkdirSync(join(project, "node_modules"));
  symlinkSync(projectRoot, join(project, "node_modules/trestle-engine"));
  const script = join(project, "node_modules/trestle-engine/dist/src/cli/main.js");
  assert.equal(await adapter(), [join(nodeFolder, "node"), [script, "debug"]]);
});

test("on Windows it takes npm's .cmd file, through a shell", async () => {
  const bin = folderWith({ "my tools/trestle": "", "my tools/trestle.cmd": "" });
  const command = join(bin, "my tools/trestle.cmd");
  let call;
  const execFile = (file, _, { shell }, done) => {
    call = [file, shell];
    done(null, "Debug Adapter Protocol", "");
  };
  const PATH = `${bin};"${dirname(command)}"`;
  const { adapter } = start({ folder: bin, given: { program: "." }, platform: "win32", PATH, execFile });
  assert.equal(
    [await adapter(), call],
    [
      [command, ["debug"]],
      [`"${command}"`, true],
    ],
  );
});

onUnix("it says what to do with no trestle, no Node, or a trestle that cannot debug", async () => {
  const folder = folderWith({ trestle: "#!/bin/sh\necho Usage" });
  chmodSync(join(folder, "trestle"), 0o755);
  assert.match(await refusal({ folder, PATH: "" }), /no trestle .* Install trestle-engine/);
  assert.match(await refusal({ folder, PATH: folder }), /has no debugger\.\nInstall the latest trestle-engine/);
  assert.match(await refusal({ folder: projectRoot, PATH: "" }), "needs Node.js");
});

test("each launch of a new game stops at a breakpoint", async () => {
  const workspaceFolder = folderWith();
  assert.is(trestle(["new", workspaceFolder]).status, 0);
  const { configurations } = JSON.parse(readFileSync(join(workspaceFolder, ".vscode/launch.json"), "utf8"));
  assert.equal(configurations, contributed.initialConfigurations);
  const values = { workspaceFolder, file: join(workspaceFolder, "main_test.lua") };
  const lines = readFileSync(join(workspaceFolder, "main.lua"), "utf8").split("\n");
  const line = lines.findIndex((text) => text.includes("drawing.width()")) + 1;
  for (const given of configurations) {
    const client = open(workspaceFolder);
    const program = given.program.replace(/\$\{(\w+)\}/, (_, name) => values[name]);
    await Promise.all([client.waitForEvent("initialized"), client.launch({ ...given, program, port: 0 })]);
    await client.breakAt("main.lua", { line });
    assert.is(await client.go("configurationDone"), `main.lua:${line}`, given.name);
  }
});

test.run();
