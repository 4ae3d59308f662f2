// The modules that JavaScript scripts import by name, so that a site takes only those out of node_modules.
import { isModuleFile, resolve } from "../../../bridges/quickjs/resolve.js";
import { requestsIn } from "../../../bridges/quickjs/specifiers.js";
import type { Folder } from "../../host/platform.js";

/** It also gives each file that finding them takes, such as a package.json, or a file that one replaces. */
export function importedFiles(folder: Folder, scripts: readonly string[]): Set<string> {
  const found = new Set(scripts);
  const consulted = new Set<string>();
  const files = {
    fileKind(path: string): "file" | "folder" | undefined {
      const kind = folder.kind(path);
      if (kind === "file") consulted.add(path);
      return kind;
    },
    readSource(path: string): string {
      consulted.add(path);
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
  return new Set([...found, ...consulted]);
}
