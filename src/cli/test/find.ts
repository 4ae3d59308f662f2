// Finds test files, and the game that each one tests.
import { type Dirent, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { MAIN_SCRIPTS, MANIFEST_FILE } from "../../engine/manifest.js";
import { TEST_FOLDER, TEST_NAMES, testKind } from "../../testing/file-names.js";
import type { TestFile } from "../../testing/outcome.js";
import { UsageError } from "../usage.js";

const GAME_FILES = [MANIFEST_FILE, ...MAIN_SCRIPTS];
const SKIPPED_FOLDER = /^(\..*|node_modules|__pycache__)$/s;
/** The paths that such a test gives to the engine are inside the folder that was named. */
const USES_ENGINE = /\b(require|from|import)\b[^\n#]*\bengine\b|\btesting\.test\b/;

interface Found {
  readonly file: string;
  readonly mayBeEmpty: boolean;
}

/** In the same order on every machine, which sharding relies on. */
export function findTestFiles(paths: readonly string[]): TestFile[] {
  const found = new Map<string, TestFile>();
  for (const path of paths) {
    const folder = folderOf(path);
    const isFile = folder !== resolve(path);
    const named = isFile ? asTest(resolve(path)) : [];
    if (isFile && named.length === 0 && !isGameFile(basename(path))) {
      throw new UsageError(`"${path}" is not a test file. Those are named ${TEST_NAMES}.`);
    }
    for (const { file, mayBeEmpty } of named.length > 0 ? named : testsIn(folder)) {
      if (found.has(file)) continue;
      const game = gameAround(dirname(file), folder);
      const root = game ?? (USES_ENGINE.test(textOf(file)) ? folder : projectAround(folder));
      found.set(file, { root, path: portable(relative(root, file)), hasGame: game !== undefined, mayBeEmpty });
    }
  }
  const isHelper = helpersAmong([...found.keys()]);
  return [...found].flatMap(([file, test]) => (test.mayBeEmpty && isHelper(file) ? [] : test));
}

/** A Lua file that a test requires is no test itself, whatever its functions are called. */
function helpersAmong(files: readonly string[]): (file: string) => boolean {
  const required = files
    .filter((file) => file.endsWith(".lua"))
    .flatMap((file) => [...textOf(file).matchAll(/\brequire\W+(?:[\w-]+[./])*([\w-]+)["']/g)]);
  const names = new Set(required.map(([, name]) => `${name}.lua`));
  return (file) => names.has(basename(file));
}

/** The folder that holds everything that the tests under this path can read. */
export function folderToWatch(path: string): string {
  const folder = folderOf(path);
  return gameAround(folder, folder) ?? projectAround(folder);
}

/** A file of a game as reports name it: from the working directory, where an editor can follow it. */
export function displayPath(root: string, path: string): string {
  const near = relative(".", join(root, path));
  return portable(near.startsWith("..") ? join(root, path) : near);
}

function portable(path: string): string {
  return path.replaceAll("\\", "/");
}

function folderOf(path: string): string {
  if (!existsSync(path)) throw new UsageError(`There is no file or folder "${path}"`);
  return resolve(statSync(path).isDirectory() ? path : dirname(path));
}

export function textOf(file: string): string {
  try {
    return statSync(file).isFile() ? readFileSync(file, "utf8").replaceAll("\0", "") : "";
  } catch {
    return ""; // loading it says why
  }
}

function asTest(file: string): Found[] {
  const kind = testKind(portable(file), () => textOf(file));
  return kind ? [{ file, mayBeEmpty: kind === "possible" }] : [];
}

/** As under other runners, `trestle test spec` imports from the folder that holds `spec`, or Python's package. */
function projectAround(folder: string): string {
  const typed = relative(".", folder);
  const parts = typed === "" || typed.startsWith("..") ? [basename(folder)] : typed.split(sep);
  const at = parts.findLastIndex((part) => TEST_FOLDER.test(part));
  let project = at < 0 ? folder : resolve(folder, ...parts.slice(at).map(() => ".."));
  while (existsSync(join(project, "__init__.py")) && project !== dirname(project)) project = dirname(project);
  return project;
}

function testsIn(folder: string): Found[] {
  return entriesIn(folder).flatMap((entry) => (entry.isDirectory() ? testsIn : asTest)(join(folder, entry.name)));
}

/** In order, without what has been installed there, and without hidden folders. */
export function entriesIn(folder: string): Dirent[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  const installed = new Set(entries.flatMap(({ name }) => installedBy(join(folder, name))));
  return entries
    .filter((entry) => !installed.has(entry.name) && !(entry.isDirectory() && SKIPPED_FOLDER.test(entry.name)))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** What pip has put beside its record of one library. That library's tests are not the game's. */
function installedBy(path: string): string[] {
  return path.endsWith(".dist-info") ? (textOf(join(path, "RECORD")).match(/^[^/,\r\n]+/gm) ?? []) : [];
}

function isGameFile(name: string): boolean {
  return GAME_FILES.includes(name);
}

/**
 * The nearest game at or above a folder. Above the folder that was asked for, it looks no further than the top of
 * the repository, and not in the home or temporary folder: a stray main.py there is nobody's game.
 */
function gameAround(start: string, asked: string): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    if (folder.length < asked.length && [homedir(), tmpdir()].includes(folder)) return undefined;
    if (GAME_FILES.some((name) => existsSync(join(folder, name)))) return folder;
    const isTop = folder.length <= asked.length && existsSync(join(folder, ".git"));
    if (isTop || folder === dirname(folder)) return undefined;
  }
}
