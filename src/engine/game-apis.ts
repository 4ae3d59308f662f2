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

export async function importApis(
  manifest: Manifest,
  folder: Folder,
  importModule: (path: string) => Promise<unknown>,
): Promise<Api[]> {
  const apis: Api[] = [];
  for (const path of manifest.apis ?? []) {
    if (folder.kind(path) !== "file") {
      throw new ApiModuleError(path, `there is no such file, though ${MANIFEST_FILE} lists it in apis.`);
    }
    const exports = await importModule(path).catch((cause) => {
      throw new ApiModuleError(path, messageOf(cause), { cause });
    });
    apis.push(...exportedApis(path, exports));
  }
  return apis;
}

export function exportedApis(path: string, exports: unknown): Api[] {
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
