// Which of a game's files go into a site. All that goes in is public.
import type { Game } from "../../engine/game.js";
import { MANIFEST_FILE } from "../../engine/manifest.js";
import { DEFAULT_SITE } from "../../engine/page-settings.js";
import { MEGABYTE } from "../../host/limits.js";
import { ScriptFolder } from "../../host/script-folder.js";
import { decodeText } from "../../spec/text.js";
import { importedFiles } from "./imported-files.js";
import { languageOf, namedFiles } from "./named-files.js";
import { EXCLUDED, sortFiles } from "./sort-files.js";
import { KINDS } from "./unpublished.js";

const MAX_MEGABYTES = 512;
const MAX_NAMED_FILES = 12;

export interface GameFiles {
  readonly files: Map<string, Uint8Array>;
  /** Sentences that say what was left out. */
  readonly notes: readonly string[];
  /** Where [site] may not do what its author meant. */
  readonly warnings: readonly string[];
}

/** `output` is the site's folder, as a path from the game's. With `loadsAny`, a script need not be listed to run. */
export function gameFiles({ folder, manifest }: Game, output: string, loadsAny = false): GameFiles {
  const { published, leftOut, unmatched, isExcluded } = sortFiles(folder, manifest.site ?? DEFAULT_SITE, output);
  const files = new Map<string, Uint8Array>();
  const warnings = new Set(unmatched.map((pattern) => `"${pattern}" in [site] of ${MANIFEST_FILE} matches no file.`));
  let bytes = 0;

  function add(path: string): void {
    const content = files.has(path) ? undefined : folder.read(path, MAX_MEGABYTES * MEGABYTE);
    if (!content) return;
    files.set(path, content);
    bytes += content.length;
    if (bytes <= MAX_MEGABYTES * MEGABYTE) return;
    const cure = `List what the game does not need under exclude, in [site] of ${MANIFEST_FILE}.`;
    throw new Error(`The game's folder holds more than ${MAX_MEGABYTES} MB. ${cure}`);
  }

  function addUsed(path: string, use: string): void {
    if (!files.has(path) && isExcluded(path)) warnings.add(`${use} ${path}, which exclude leaves out.`);
    else add(path);
  }

  for (const path of published) add(path);
  // What the game lists is part of it, whatever its name.
  for (const path of [MANIFEST_FILE, ...(manifest.apis ?? [])]) add(path);
  for (const { path } of manifest.scripts) {
    add(path);
    if (!files.has(path)) throw new Error(`There is no file "${path}" in the game's folder.`);
  }
  // So is what its scripts import or name. This loop also meets the files that it adds.
  for (const [script, content] of files) {
    if (leftOut.size === 0 || !languageOf(script)) continue;
    for (const name of namedFiles(script, textOf(content, script))) {
      const inTypes = name.startsWith("types/") && name.endsWith("/") ? [...leftOut.keys()] : [];
      const paths = leftOut.has(name) ? [name] : inTypes.filter((path) => path.startsWith(name));
      for (const path of paths) addUsed(path, `${script} names`);
    }
  }
  const entries = loadsAny ? [...files.keys()].filter((path) => !manifest.apis?.includes(path)) : [];
  for (const path of importedFiles(folder, entries)) addUsed(path, "A script imports");
  for (const inside of new Set(manifest.scripts.map(({ options }) => options.folder))) {
    const seen = new ScriptFolder(folder, inside);
    const scripts = manifest.scripts.filter(({ options }) => options.folder === inside);
    const inner = scripts.map(({ path }) => seen.inner(path) as string);
    for (const path of importedFiles(seen, inner)) addUsed(seen.outer(path), "A script imports");
  }

  const notes = [EXCLUDED, ...KINDS].flatMap((reason) => {
    const paths = [...leftOut].flatMap(([path, why]) => (why === reason && !files.has(path) ? path : []));
    return paths.length > 0 ? `Left out ${reason}: ${listOf(byFolder(paths, [...files.keys()]))}` : [];
  });
  if (notes.length > 0)
    notes.push(`If the game reads any of those, list it under include, in [site] of ${MANIFEST_FILE}.`);
  return { files, notes, warnings: [...warnings] };
}

export function listOf(names: readonly string[]): string {
  const more = names.length > MAX_NAMED_FILES ? ` and ${names.length - MAX_NAMED_FILES} more` : "";
  return names.slice(0, MAX_NAMED_FILES).join(", ") + more;
}

/** A folder of which nothing is published stands for its files. */
function byFolder(paths: readonly string[], published: readonly string[]): string[] {
  const foldersOf = (path: string): string[] => [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1));
  const used = new Set(published.flatMap(foldersOf));
  return [...new Set(paths.map((path) => foldersOf(path).find((each) => !used.has(each)) ?? path))];
}

/** Running a script that is no text reports that. */
function textOf(content: Uint8Array, path: string): string {
  try {
    return decodeText(content, path);
  } catch {
    return "";
  }
}
