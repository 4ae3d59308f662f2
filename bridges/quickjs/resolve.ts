// From what an `import` names to a file of the game.
import type { ScriptLink } from "../../src/host/bridge.js";
import { folderOf, gamePath } from "../../src/host/paths.js";

type Files = Pick<ScriptLink, "fileKind" | "readSource">;

const ENDINGS = [".js", ".ts", ".mjs", ".mts", ".json"];
/** The conditions of a package's `exports` that hold here. */
const CONDITIONS = ["import", "module", "default"];

export const isRelative = (specifier: string): boolean => /^\.\.?([\\/]|$)/.test(specifier);
export const isTypeScript = (file: string): boolean => /\.m?ts$/i.test(file);

/** `undefined` if there is no such file. It throws for a path that leaves the game. */
export function resolve(files: Files, importer: string, specifier: string): string | undefined {
  if (isRelative(specifier)) return findFile(files, inside(folderOf(importer), specifier));
  gamePath(specifier); // refuses an absolute one
  const [, name, subpath] = specifier.match(/^((?:@[^/]+\/)?[^/:]+)(\/.*|)$/) ?? [];
  if (!name) return undefined;
  for (let folder = folderOf(importer); ; folder = folderOf(folder)) {
    const root = inside(folder, `node_modules/${name}`);
    if (files.fileKind(root) === "folder") return findInPackage(files, root, `.${subpath}`);
    if (folder === "") return undefined;
  }
}

function inside(folder: string, path: string): string {
  return gamePath(folder ? `${folder}/${path}` : path);
}

function findFile(files: Files, path: string): string | undefined {
  const asWritten = /\.(m?[jt]s|json)$/i.test(path) ? [path, path.replace(/\.(m?)js$/, ".$1ts")] : [];
  const guesses = [path, inside(path, "index")].flatMap((stem) => ENDINGS.map((ending) => stem + ending));
  return [...asWritten, ...guesses].find((file) => files.fileKind(file) === "file");
}

function findInPackage(files: Files, root: string, subpath: string): string | undefined {
  const manifest = readManifest(files, `${root}/package.json`);
  const entries = subpath === "." ? [manifest.module, manifest.main, "."] : [subpath];
  for (const target of manifest.exports ? [exported(manifest.exports, subpath)] : entries) {
    const file = typeof target === "string" && findFile(files, inside(root, target));
    if (file) return file;
  }
  return undefined;
}

function readManifest(files: Files, path: string): Record<string, unknown> {
  const text = files.readSource(path) ?? "{}";
  try {
    return { ...JSON.parse(text) };
  } catch (cause) {
    throw new Error(`${path} is not valid JSON`, { cause });
  }
}

function exported(exports: unknown, subpath: string): string | undefined {
  const hasSubpaths = Object.keys(exports as object)[0]?.startsWith(".");
  const table = (hasSubpaths ? exports : { ".": exports }) as Record<string, unknown>;
  if (Object.hasOwn(table, subpath)) return underConditions(table[subpath]);
  for (const pattern of Object.keys(table).sort((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length)) {
    const [start = "", end] = pattern.split("*");
    if (end === undefined || !subpath.startsWith(start) || !subpath.slice(start.length).endsWith(end)) continue;
    return underConditions(table[pattern])?.replaceAll("*", () =>
      subpath.slice(start.length, subpath.length - end.length),
    );
  }
  return undefined;
}

function underConditions(target: unknown): string | undefined {
  if (typeof target === "string") return target;
  const choices = Object.entries(target ?? {}).filter(([key]) => Array.isArray(target) || CONDITIONS.includes(key));
  return choices.map(([, choice]) => underConditions(choice)).find(Boolean);
}
