// Which of a game's files go into a site. All that goes in is public.
import type { Game } from "../../engine/game.js";
import { MEGABYTE } from "../../host/limits.js";
import { ScriptFolder } from "../../host/script-folder.js";
import { testKind } from "../../testing/file-names.js";
import { importedFiles } from "./imported-files.js";
import { RECORD_FILE } from "./output.js";

const MAX_MEGABYTES = 512;
const MAX_DEPTH = 32;
const TOOL_FOLDER = /^(node_modules|__pycache__)$/;
const TEST_FOLDER = /^tests?$/;
const TOOL_FILE =
  /\.(d\.ts|pyi)$|\.(actual|diff)\.png$|~$|^(tsconfig|jsconfig|pyrightconfig|package|package-lock)\.json$/;

/** `output` is the site's folder, as a path from the game's. */
export function gameFiles({ folder, manifest }: Game, output: string): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  let bytes = 0;

  function add(path: string): void {
    const content = files.has(path) ? undefined : folder.read(path, MAX_MEGABYTES * MEGABYTE);
    if (!content) return;
    files.set(path, content);
    bytes += content.length;
    if (bytes <= MAX_MEGABYTES * MEGABYTE) return;
    throw new Error(`The game's folder holds more than ${MAX_MEGABYTES} MB. Move out what the game does not need.`);
  }

  function walk(parent: string, depth: number): void {
    if (depth > MAX_DEPTH) throw new Error(`"${parent}" is too deep. Does a link lead back to a folder above it?`);
    for (const name of folder.list(parent)) {
      const path = parent ? `${parent}/${name}` : name;
      if (name.startsWith(".") || TOOL_FOLDER.test(name) || TEST_FOLDER.test(path) || path === output) continue;
      if (folder.kind(path) !== "folder") {
        const text = (): string => new TextDecoder().decode(folder.read(path, MAX_MEGABYTES * MEGABYTE));
        if (testKind(path, text) !== "test" && !TOOL_FILE.test(name)) add(path);
      } else if (!folder.kind(`${path}/${RECORD_FILE}`)) walk(path, depth + 1);
    }
  }

  walk("", 0);
  // What the game lists or imports is part of it, whatever its name.
  for (const path of manifest.apis ?? []) add(path);
  for (const { path } of manifest.scripts) {
    add(path);
    if (!files.has(path)) throw new Error(`There is no file "${path}" in the game's folder.`);
  }
  for (const inside of new Set(manifest.scripts.map(({ options }) => options.folder))) {
    const seen = new ScriptFolder(folder, inside);
    const scripts = manifest.scripts.filter(({ options }) => options.folder === inside);
    const inner = scripts.map(({ path }) => seen.inner(path) as string);
    for (const path of importedFiles(seen, inner)) add(seen.outer(path));
  }
  return files;
}
