// A game's APIs under the commands, which trust them.
import { relative, resolve } from "node:path";
import type { Game } from "../../engine/game.js";
import { ApiModuleError, importApis } from "../../engine/game-apis.js";

let hasImported = false;

/** An API's module may have left a timer or a socket open. */
export function hasImportedApis(): boolean {
  return hasImported;
}

/** The game with APIs that no other has used. `sources` gets the paths of the modules that ran, also if they fail. */
export async function withFreshApis(game: Game, sources = new Set<string>()): Promise<Game> {
  const { manifest, folder } = game;
  if (!manifest.apis) return game;
  hasImported = true;
  const root = process.getBuiltinModule("node:fs").realpathSync(game.root ?? ".");
  const files = new Set<string>();
  const importFile = (await import("./fresh-import.js")).freshImporter(files);
  const pathOf = (file: string): string => relative(root, file).replaceAll("\\", "/");
  try {
    return { ...game, apis: await importApis(manifest, folder, (path) => importFile(resolve(root, path))) };
  } catch (error) {
    if (!(error instanceof ApiModuleError)) throw error;
    const at = await (await import("./fault.js")).faultAmong([...files], error.cause);
    throw at ? new ApiModuleError(pathOf(at.file), error.problem, { cause: error.cause, line: at.line }) : error;
  } finally {
    for (const file of files) sources.add(pathOf(file));
  }
}
