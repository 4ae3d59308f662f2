// The modules that JavaScript scripts import by name, so that a site takes only those out of node_modules.
import { isModuleFile, resolve } from "../../../bridges/quickjs/resolve.js";
import { requestsIn } from "../../../bridges/quickjs/specifiers.js";
import type { Folder } from "../../host/platform.js";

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
    if (!isModuleFile(importer)) continue;
    for (const { specifier, how } of requestsIn(files.readSource(importer))) {
      try {
        found.add(resolve(files, importer, specifier, how) ?? importer);
      } catch {
        // It may be only a comment. If not, running the script reports it.
      }
    }
  }
  return found;
}
