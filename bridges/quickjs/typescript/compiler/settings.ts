// The settings of the game's tsconfig.json that change what code does.
import * as ts from "typescript-6";
import { folderOf } from "../../../../src/host/paths.js";
import type { Files } from "../translation.js";

/** Where the compiler takes the game's folder to be. A path that leaves it finds nothing. */
export const ROOT = "/game/";
/** A file that cannot be read or found, and a circle of `extends`. */
const BROKEN_CHAIN = [5083, 6053, 18000];
const FOLLOWED = /experimentalDecorators|emitDecoratorMetadata|useDefineForClassFields|verbatimModuleSyntax/;

export interface Settings {
  readonly options: ts.CompilerOptions;
  /** An import that is not marked `type` runs its module, even if none of its names is used. */
  readonly keepsImports: boolean;
  readonly warnings: readonly string[];
}

/** A package's source is read under the game's settings, as tsc reads it. */
export function settingsFor(files: Files, file: string): Settings {
  const warnings: string[] = [];
  const nearest = nearestConfig(files, file.replace(/(^|\/)node_modules\/.*/, "$1"));
  const read = (path: string): ts.ParsedCommandLine => readConfig(files, path, file, warnings);
  let config = nearest === undefined ? undefined : read(nearest);
  if (config?.fileNames.length === 0) {
    const referred = config.projectReferences?.map((each) => read(ts.resolveProjectReferencePath(each)));
    config = referred?.find(({ fileNames }) => fileNames.length > 0) ?? config;
  }
  const given = config?.options ?? {};
  const hasFields = (given.target ?? ts.ScriptTarget.Latest) >= ts.ScriptTarget.ES2022;
  return {
    options: {
      experimentalDecorators: given.experimentalDecorators ?? false,
      emitDecoratorMetadata: given.emitDecoratorMetadata ?? false,
      // It decides the metadata for `T | null`.
      strictNullChecks: given.strictNullChecks ?? given.strict ?? true,
      useDefineForClassFields: given.useDefineForClassFields ?? hasFields,
    },
    keepsImports: Boolean(given.verbatimModuleSyntax || given.preserveValueImports || given.importsNotUsedAsValues),
    warnings,
  };
}

function nearestConfig(files: Files, file: string): string | undefined {
  for (let folder = folderOf(file); ; folder = folderOf(folder)) {
    const path = folder ? `${folder}/tsconfig.json` : "tsconfig.json";
    if (files.fileKind(path) === "file") return ROOT + path;
    if (folder === "") return undefined;
  }
}

/** Its `fileNames` has `file`, if it includes that, and no other. */
function readConfig(files: Files, path: string, file: string, warnings: string[]): ts.ParsedCommandLine {
  const host: ts.ParseConfigHost = {
    useCaseSensitiveFileNames: true,
    fileExists: (name) => name.startsWith(ROOT) && files.fileKind(name.slice(ROOT.length)) === "file",
    readFile: (name) => (name.startsWith(ROOT) ? files.readSource(name.slice(ROOT.length)) : undefined),
    readDirectory: (top, endings, excludes, includes, depth) =>
      ts.matchFiles(top, endings, excludes, includes, true, ROOT, depth, towards(ROOT + file), (same) => same),
  };
  const { config = {}, error } = ts.readConfigFile(path, host.readFile);
  const parsed = ts.parseJsonConfigFileContent(config, host, folderOf(path), undefined, path);
  for (const each of error ? [error] : parsed.errors) {
    const text = ts.flattenDiagnosticMessageText(each.messageText, " ").replaceAll(ROOT, "");
    if (!error && !each.file && !BROKEN_CHAIN.includes(each.code) && !FOLLOWED.test(text)) continue;
    warnings.push(
      `Not all of ${path.slice(ROOT.length)} is followed: ${text} ` +
        "Its settings must be valid, and in files inside the game's folder.",
    );
  }
  return { ...parsed, fileNames: parsed.fileNames.filter((name) => name === ROOT + file) };
}

/** Lists folders as if they held only this file. */
function towards(file: string): (folder: string) => { files: string[]; directories: string[] } {
  return (folder) => {
    const start = folder.replace(/\/?$/, "/");
    const [next, ...rest] = file.startsWith(start) ? file.slice(start.length).split("/") : [];
    const names = next ? [next] : [];
    return rest.length > 0 ? { files: [], directories: names } : { files: names, directories: [] };
  };
}
