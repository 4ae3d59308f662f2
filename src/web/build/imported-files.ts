// The modules that JavaScript scripts import by name, so that a site takes only those out of node_modules.
import { resolve } from "../../../bridges/quickjs/resolve.js";
import { SPECIFIER } from "../../../bridges/quickjs/specifiers.js";
import type { Folder } from "../../host/platform.js";

const MODULE = /\.m?[jt]s$/i;

/** It also gives each package.json that finding them takes. */
export function importedFiles(folder: Folder, scripts: readonly string[]): Set<string> {
  const found = new Set(scripts);
  const files = {
    fileKind: (path: string) => folder.kind(path),
    readSource(path: string): string {
      found.add(path);
      return new TextDecoder().decode(folder.read(path) ?? Buffer.from("{}"));
    },
  };
  for (const importer of found) {
    if (!MODULE.test(importer)) continue;
    for (const [, specifier = ""] of files.readSource(importer).matchAll(SPECIFIER)) {
      try {
        found.add(resolve(files, importer, specifier) ?? importer);
      } catch {
        // It may be only a comment. If not, running the script reports it.
      }
    }
  }
  return found;
}
