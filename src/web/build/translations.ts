// Translates a game's TypeScript when its site is built, so that the site needs no compiler.
import { platform } from "#platform";
import { isTypeScript } from "../../../bridges/quickjs/resolve.js";
import { loadCompiler } from "../../../bridges/quickjs/typescript/load.js";
import type { Files, Translation } from "../../../bridges/quickjs/typescript/translation.js";
import type { Folder } from "../../host/platform.js";
import { decodeText, EncodingError } from "../../spec/text.js";

/** By path. `folder` also has what a site leaves out, such as tsconfig.json. */
export async function translateAll(
  folder: Folder,
  paths: Iterable<string>,
  warn: (message: string) => void,
): Promise<Record<string, Translation["result"]>> {
  const files = filesOf(folder);
  const outputs: Record<string, Translation["result"]> = {};
  const warnings = new Set<string>();
  for (const path of [...paths].filter(isTypeScript)) {
    const source = textOf(files, path);
    if (source === undefined) continue;
    const translation = (await loadCompiler(platform))(files, path, source, () => {});
    const { result } = translation;
    outputs[path] = result;
    // The game may never import it.
    if (!("code" in result)) warnings.add(`${path}:${result.line} cannot be imported: SyntaxError: ${result.message}`);
    for (const warning of translation.warnings) warnings.add(warning);
  }
  for (const warning of warnings) warn(warning);
  return outputs;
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
