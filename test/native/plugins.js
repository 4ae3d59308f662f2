// Builds the plugins in fixtures/, as their authors would.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { engineSpec } from "../../dist/src/engine/spec.js";
import { TARGETS } from "../../dist/src/generate/targets.js";
import { parseSpec } from "../../dist/src/spec/parse.js";
import { trestle } from "../support/command.js";
import { folderWith, projectRoot, writeFiles } from "../support/folders.js";
import { emptyGame } from "../support/game.js";

export const ENDING = { darwin: ".dylib", win32: ".dll" }[process.platform] ?? ".so";
export const fixtures = join(import.meta.dirname, "fixtures");
export const fixture = (name) => readFileSync(join(fixtures, name), "utf8");

/** A folder with what a target makes of `{ name: idlText }`, and of the engine's own API. */
export async function generated(target, specs = {}, lock = undefined) {
  const folder = folderWith();
  writeFiles(folder, await TARGETS[target].generate({ spec: engineSpec(), name: "engine" }));
  for (const [name, text] of Object.entries(specs)) {
    writeFiles(folder, await TARGETS[target].generate({ spec: parseSpec(text, { lock }), name, engine: engineSpec() }));
  }
  return folder;
}

export const SPECS = { mirror: fixture("mirror.idl"), shop: fixture("shop.idl"), scene: fixture("scene.idl") };
const headers = await generated("c", SPECS);

/** The bytes of the library that this C source makes. */
export function compile(source, ...flags) {
  const folder = folderWith({ "plugin.c": source });
  const options = ["-shared", "-fPIC", "-Wall", "-Werror", `-I${fixtures}`, "-o", "out", "plugin.c"];
  execFileSync("cc", [...options, ...flags, `-I${headers}`], { cwd: folder, stdio: "inherit" });
  return readFileSync(join(folder, "out"));
}

const compiled = new Map();

/** A fixture's library, compiled once. */
export function library(name, ...flags) {
  const key = [name, ...flags].join();
  if (!compiled.has(key)) compiled.set(key, compile(fixture(`${name}.c`), ...flags));
  return compiled.get(key);
}

/** A copy of the example, built as the manual says. */
export function builtSynth() {
  const root = folderWith();
  cpSync(join(projectRoot, "examples/synth"), root, { recursive: true });
  const { status, stderr } = trestle(["gen", "synth.idl", "--target", "c", "--out", "generated"], { cwd: root });
  if (status !== 0) throw new Error(stderr);
  const strict = ["-std=c89", "-pedantic", "-Wall", "-Wextra", "-Werror"];
  execFileSync("cc", [...strict, "-shared", "-fPIC", "-Igenerated", "synth.c", "-o", `synth${ENDING}`, "-lm"], {
    cwd: root,
  });
  return root;
}

/** A game that has loaded `{ name: library }`, and then `scripts`. */
export async function pluginGame(libraries, scripts = {}, { files, ...options } = {}) {
  const named = Object.entries(libraries).map(([name, bytes]) => [name + ENDING, bytes]);
  const game = await emptyGame({ ...Object.fromEntries(named), ...scripts, ...files }, options);
  for (const name of Object.keys(libraries)) await game.host.loadPlugin(name);
  for (const name of Object.keys(scripts)) await game.host.load(name);
  return game;
}

/** A game whose one script has these lines. */
export function scripted(libraries, language, lines, options) {
  return pluginGame(libraries, { [`main${language.ending}`]: language.script(lines) }, options);
}

/** The left channel of the next frames. */
export function listen(game, frames) {
  return Array.from({ length: frames }, () => {
    game.host.step();
    return [...game.host.sound.filter((_, index) => index % 2 === 0)];
  }).flat();
}

/** In hertz, from the first rising zero crossing to the last. */
export function pitchOf(samples) {
  const rises = samples.flatMap((sample, index) => (samples[index - 1] < 0 && sample >= 0 ? index : []));
  return ((rises.length - 1) * 44_100) / (rises.at(-1) - rises[0]);
}
