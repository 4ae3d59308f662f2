// From what an `import` or a `require` names to a file of the game, as a bundler for browsers would find it.
import type { ScriptLink } from "../../src/host/bridge.js";
import { folderOf, gamePath } from "../../src/host/paths.js";
import { entriesOf, type Manifest, type Request, readManifest, targetIn } from "./package-json.js";

type Files = Pick<ScriptLink, "fileKind" | "readSource">;

/** Stands for a module that a package's `browser` field turns off. */
export const EMPTY_MODULE = "<empty>";
const ENDINGS = [".js", ".ts", ".mjs", ".mts", ".json", ".cjs"];

export const isRelative = (specifier: string): boolean => /^\.\.?([\\/]|$)/.test(specifier);
export const isTypeScript = (file: string): boolean => /\.m?ts$/i.test(file);
export const isModuleFile = (file: string): boolean => /\.(m?[jt]s|cjs)$/i.test(file);

/** `undefined` if there is no such file. It throws for a path that leaves the game. */
export function resolve(
  files: Files,
  importer: string,
  specifier: string,
  how: Request = "import",
): string | undefined {
  const found = new Search(files, how).from(importer, specifier);
  const root = found && packageOf(found);
  if (!root) return found;
  for (const [from, to] of replacementsIn(manifestOf(files, root))) {
    const isReplaced =
      found.startsWith(inside(root, from).replace(/\.\w+$/, "")) && findFile(files, inside(root, from)) === found;
    if (isReplaced) return to === false ? EMPTY_MODULE : new Search(files, how).replacement(root, to);
  }
  return found;
}

class Search {
  constructor(
    private readonly files: Files,
    private readonly how: Request,
  ) {}

  from(importer: string, specifier: string): string | undefined {
    const folder = folderOf(importer);
    if (isRelative(specifier)) return this.path(inside(folder, specifier), /(^|[\\/])\.{0,2}$/.test(specifier));
    if (specifier.startsWith("#")) return this.internal(folder, specifier);
    const root = packageOf(importer);
    const [, to] = (root && replacementsIn(manifestOf(this.files, root)).find(([from]) => from === specifier)) || [];
    if (root && to !== undefined) return to === false ? EMPTY_MODULE : this.replacement(root, to);
    return this.inPackages(folder, specifier);
  }

  /** A file of the package, or else another package. */
  replacement(root: string, target: string): string | undefined {
    return (
      findFile(this.files, inside(root, target)) ?? (isRelative(target) ? undefined : this.inPackages(root, target))
    );
  }

  /** A folder may have a package.json of its own, which names its file. */
  private path(path: string, isFolder: boolean): string | undefined {
    const file = isFolder ? undefined : findWithEnding(this.files, path);
    if (file || this.files.fileKind(path) !== "folder") return file ?? findIndex(this.files, path);
    // A game's own folder has always meant its index.
    return (packageOf(`${path}/`) ? undefined : findIndex(this.files, path)) ?? this.entry(path);
  }

  private entry(root: string): string | undefined {
    for (const target of entriesOf(manifestOf(this.files, root), this.how)) {
      const file = findFile(this.files, inside(root, target));
      if (file) return file;
    }
    return findIndex(this.files, root);
  }

  private inPackages(start: string, specifier: string): string | undefined {
    const { root, subpath } = findPackage(this.files, start, specifier) ?? {};
    return root && subpath && this.inPackage(root, subpath);
  }

  private inPackage(root: string, subpath: string): string | undefined {
    const { exports } = manifestOf(this.files, root);
    if (!exports) return subpath === "." ? this.entry(root) : this.path(inside(root, subpath), false);
    const hasSubpaths = Object.keys(exports)[0]?.startsWith(".");
    const target = targetIn(hasSubpaths ? exports : { ".": exports }, subpath, this.how);
    return target && findFile(this.files, inside(root, target));
  }

  /** By the `imports` of the nearest package.json that has any. */
  private internal(start: string, specifier: string): string | undefined {
    for (let folder = start; ; folder = folderOf(folder)) {
      const { imports } = manifestOf(this.files, folder);
      const target = imports ? targetIn(imports, specifier, this.how) : undefined;
      if (imports || folder === "") return target && this.replacement(folder, target);
    }
  }
}

/** The installed package that a name asks for from this folder, and the part of it: "." or "./part". */
export function findPackage(
  files: Files,
  start: string,
  specifier: string,
): { root: string; subpath: string } | undefined {
  gamePath(specifier); // refuses an absolute one
  const [, name, part] = specifier.match(/^((?:@[^/]+\/)?[^/:]+)(\/.*|)$/) ?? [];
  if (!name) return undefined;
  for (let folder = start; ; folder = folderOf(folder)) {
    const root = inside(folder, `node_modules/${name}`);
    if (files.fileKind(root) === "folder") return { root, subpath: part === "/" ? "." : `.${part}` };
    if (folder === "") return undefined;
  }
}

/** The folder of the installed package that a file is in. */
export function packageOf(file: string): string | undefined {
  return file.match(/^(.*\/)?node_modules\/(@[^/]+\/)?[^/]+(?=\/)/)?.[0];
}

export function manifestOf(files: Files, folder: string): Manifest {
  const path = inside(folder, "package.json");
  return readManifest(path, files.readSource(path) ?? "{}");
}

/** The `browser` field as a table: from a file or a package's name to another, or to `false` for none. */
function replacementsIn({ browser }: Manifest): [string, string | false][] {
  const entries = Object.entries(typeof browser === "object" ? (browser ?? {}) : {});
  return entries.filter(([from, to]) => !from.includes(":/") && (to === false || typeof to === "string"));
}

function inside(folder: string, path: string): string {
  return gamePath(folder ? `${folder}/${path}` : path);
}

function findFile(files: Files, path: string): string | undefined {
  return findWithEnding(files, path) ?? findIndex(files, path);
}

function findIndex(files: Files, folder: string): string | undefined {
  return findWithEnding(files, inside(folder, "index"));
}

function findWithEnding(files: Files, path: string): string | undefined {
  const asWritten = isModuleFile(path) || /\.json$/i.test(path) ? [path, path.replace(/\.(m?)js$/, ".$1ts")] : [];
  return [...asWritten, ...ENDINGS.map((ending) => path + ending)].find((file) => files.fileKind(file) === "file");
}
