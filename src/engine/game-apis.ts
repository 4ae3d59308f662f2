// The `apis` of game.toml: modules, outside any sandbox, whose default export is an Api or a list of them.
import type { Api } from "../host/api.js";
import { messageOf } from "../host/errors.js";
import type { Folder } from "../host/platform.js";
import { describeHost } from "../host/values/bad-value.js";
import { MANIFEST_FILE, type Manifest } from "./manifest.js";

/** One of the modules cannot be used. */
export class ApiModuleError extends Error {
  override name = "ApiModuleError";
  readonly line: number | undefined;

  constructor(
    readonly path: string,
    readonly problem: string,
    options: ErrorOptions & { line?: number } = {},
  ) {
    super(`${path}${options.line ? `:${options.line}` : ""}: ${problem}`, options);
    this.line = options.line;
  }
}

export function checkApiFiles({ apis = [] }: Manifest, folder: Folder): void {
  const missing = apis.find((path) => folder.kind(path) !== "file");
  if (missing) throw new ApiModuleError(missing, `there is no such file, though ${MANIFEST_FILE} lists it in apis.`);
}

export async function importApis(
  manifest: Manifest,
  folder: Folder,
  importModule: (path: string, index: number) => Promise<unknown>,
): Promise<Api[]> {
  checkApiFiles(manifest, folder);
  const apis: Api[] = [];
  for (const [index, path] of (manifest.apis ?? []).entries()) {
    const exports = await importModule(path, index).catch((cause) => {
      throw new ApiModuleError(path, messageOf(cause), { cause });
    });
    apis.push(...exportedApis(path, exports));
  }
  return apis;
}

function exportedApis(path: string, exports: unknown): Api[] {
  const apis = [(exports as { default?: Api | Api[] }).default].flat();
  const wrong = apis.findIndex((api) => !api?.spec);
  if (wrong < 0) return apis as Api[];
  const rule = "its default export must be what defineApi gives, or a list of those";
  throw new ApiModuleError(path, `${rule}, not ${describeHost(apis[wrong])}.`);
}

/** An embedder's API takes the place of a game's that has the same interfaces. */
export function joinApis(games: readonly Api[], embedders: readonly Api[]): Api[] {
  const taken = embedders.flatMap(({ interfaces }) => interfaces);
  const isReplaced = ({ interfaces }: Api): boolean =>
    interfaces.length > 0 && interfaces.every((name) => taken.includes(name));
  return [...games.filter((api) => !isReplaced(api)), ...embedders];
}
