// Writes a new game from templates/.
import { existsSync, lstatSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import templates from "../../../templates.files.js";
import { engineSpec } from "../../engine/spec.js";
import { type GeneratedFiles, TARGETS, type Target } from "../../generate/targets.js";
import { STARTERS, type StarterName } from "../new.js";
import { inert, painterFor } from "../terminal.js";
import { UsageError } from "../usage.js";

/** A new repository often has these, and the game works without ours. */
const OPTIONAL = ["README.md", ".gitignore", ".vscode/launch.json"];

export async function makeGame(folder: string, language: StarterName): Promise<void> {
  const files = await filesOf(language, basename(resolve(folder)));
  const blocker = [join(folder), join(folder, "types")].find(isBlocked);
  if (blocker) throw new UsageError(`"${blocker}" is there already, and is not a folder. Choose another name.`);
  const taken = Object.keys(files).filter(
    (path) => isTaken(join(folder, path)) || isBlocked(dirname(join(folder, path))),
  );
  const clashes = taken.filter((path) => !OPTIONAL.includes(path));
  if (clashes.length > 0) {
    throw new UsageError(`"${folder}" already has ${clashes.join(", ")}. Nothing was written. Choose another folder.`);
  }

  const paint = painterFor(process.stdout);
  const say = (line: string): void => void process.stdout.write(`${line}\n`);
  for (const [path, text] of Object.entries(files)) {
    const file = join(folder, path);
    if (!taken.includes(path)) {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text, { flag: "wx" });
    }
    say(paint("dim", `${taken.includes(path) ? "kept" : "wrote"} ${inert(file)}`));
  }
  const command = (name: string): string =>
    paint("bold", `${process.env.npm_command === "exec" ? "npx " : ""}trestle ${name} ${inert(quoted(folder))}`);
  say(`\nPlay it:  ${command("run")}\nTest it:  ${command("test")}`);
}

async function filesOf(language: StarterName, title: string): Promise<GeneratedFiles> {
  const starter = STARTERS[language];
  const values: Record<string, string> = { ...starter, title: insideTomlString(title) };
  const files: GeneratedFiles = {};
  for (const [path, text] of Object.entries(templates)) {
    const [group, ...rest] = path.split("/");
    if (group === language) files[rest.join("/")] = text;
    if (group === "shared") files[rest.join("/")] = text.replace(/\{\{(\w+)\}\}/g, (all, key) => values[key] ?? all);
  }
  const types = await (TARGETS[starter.target] as Target).generate({ spec: engineSpec(), name: "engine" });
  for (const [name, text] of Object.entries(types)) files[`types/${name}`] = text;
  return files;
}

/** A link that leads nowhere counts: writing would follow it. */
function isTaken(path: string): boolean {
  return isFolder(dirname(path)) && lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

/** No folder can be made here. */
function isBlocked(path: string): boolean {
  return isTaken(path) && !isFolder(path);
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function insideTomlString(text: string): string {
  return text.replace(/["\\]/g, "\\$&").replace(/\p{Cc}/gu, " ");
}

/** As a shell needs it. */
function quoted(path: string): string {
  if (/^[\p{L}\p{N}_./:-]+$/u.test(path)) return path;
  return process.platform === "win32" ? `"${path}"` : `'${path.replaceAll("'", "'\\''")}'`;
}
