// Translates a game's TypeScript when its site is built, so that the site needs no compiler.
import { platform } from "#platform";
import { isTypeScript } from "../../../bridges/quickjs/resolve.js";
import { loadCompiler } from "../../../bridges/quickjs/typescript/load.js";
import type { Built, Files, Input, Translate, Translation } from "../../../bridges/quickjs/typescript/translation.js";
import { folderOf } from "../../host/paths.js";
import type { Folder } from "../../host/platform.js";
import { ScriptFolder } from "../../host/script-folder.js";
import { decodeText, EncodingError } from "../../spec/text.js";

/** By path. `folder` also has what a site leaves out, such as tsconfig.json. */
export async function translateAll(
  folder: Folder,
  paths: Iterable<string>,
  warn: (message: string) => void,
): Promise<Record<string, Built>> {
  const files = filesOf(folder);
  const outputs: Record<string, Built> = {};
  const warnings = new Set<string>();
  for (const path of [...paths].filter(isTypeScript)) {
    const source = textOf(files, path);
    if (source === undefined) continue;
    const translate = await loadCompiler(platform);
    const translation = translate(files, path, source, () => {});
    const { result } = translation;
    outputs[path] = Object.fromEntries([["", result], ...fromInside(translate, folder, path, translation)]);
    // The game may never import it.
    if (!("code" in result)) warnings.add(`${path}:${result.line} cannot be imported: SyntaxError: ${result.message}`);
    for (const warning of translation.warnings) warnings.add(warning);
  }
  for (const warning of warnings) warn(warning);
  return outputs;
}

/** The folders above a file in which it means something else to a script that sees no more. A page may pick any. */
function* fromInside(
  translate: Translate,
  game: Folder,
  path: string,
  whole: Translation,
): Iterable<[folder: string, result: Translation["result"]]> {
  let [last, lastView] = [whole, new ScriptFolder(game)];
  const names = folderOf(path).split("/").filter(Boolean);
  for (let depth = 1; depth <= names.length && names[depth - 1] !== "node_modules"; depth++) {
    const view = new ScriptFolder(game, names.slice(0, depth).join("/"));
    const isLost = ([, input, answer]: Input): boolean =>
      answer !== null && view.inner(lastView.outer(input)) === undefined;
    if (!last.inputs.some(isLost)) continue;
    const next = translate(filesOf(view), view.inner(path) as string, whole.source, () => {});
    if (JSON.stringify(next.result) !== JSON.stringify(last.result)) yield [view.path, next.result];
    [last, lastView] = [next, view];
  }
}

export function filesOf(folder: Folder): Files {
  return {
    fileKind: (path) => folder.kind(path),
    readSource(path) {
      const bytes = folder.read(path);
      return bytes && decodeText(bytes, path);
    },
  };
}

/** A video has the same ending. An import of what is no text fails in the site as it does elsewhere. */
export function textOf(files: Files, path: string): string | undefined {
  try {
    return files.readSource(path);
  } catch (error) {
    if (error instanceof EncodingError) return undefined;
    throw error;
  }
}
