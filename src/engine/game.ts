// From a path to a host with that game in it.
import { platform } from "#platform";
import type { Api } from "../host/api.js";
import { asScriptError, type ScriptError } from "../host/errors.js";
import type { Folder } from "../host/platform.js";
import { EngineHost } from "./create-host.js";
import { Engine, type EngineParts } from "./engine.js";
import { importApis, joinApis } from "./game-apis.js";
import { GivenFiles } from "./given-files.js";
import type { Host } from "./host.js";
import { MANIFEST_FILE, type Manifest, ManifestError, readManifest, scriptName } from "./manifest.js";
import { checkHostOptions, type HostOptions, type LoadOptions } from "./options.js";

/** What is given here wins over game.toml, so an embedder can hold a stranger's game to its own limits. */
export type GameOptions = Omit<HostOptions, "root" | "files">;

/** A game's folder, its game.toml or its one script; or its files by path. */
export type GameSource = string | Readonly<Record<string, string | Uint8Array>>;

/** A game that has been found, and has not started. */
export interface Game {
  /** The folder on disk, if there is one. */
  readonly root: string | undefined;
  readonly folder: Folder;
  readonly manifest: Manifest;
  /** What the modules in the manifest's `apis` gave, once they have been imported. */
  readonly apis?: readonly Api[];
}

export interface LoadGameOptions extends GameOptions {
  /**
   * Native plugins and the `apis` of game.toml are trusted code, so a game that lists any, or lets a script load
   * plugins, needs this. Without it, `apis` of your own stand in for the game's.
   */
  allowPlugins?: boolean | undefined;
}

/**
 * Makes a host, and loads the plugins and scripts of a game into it. The caller owns the host.
 * It rejects, with nothing left running, if any of them cannot load.
 */
export async function loadGame(source: GameSource, options: LoadGameOptions = {}): Promise<Host> {
  const { allowPlugins, ...hostOptions } = options;
  return startGame(await admitGame(source, options), hostOptions);
}

/** @internal */
export async function startGame(game: Game, options: GameOptions, parts: EngineParts = {}): Promise<EngineHost> {
  const host = hostFor(game, options, parts);
  try {
    await loadInto(host, game.manifest, options, (error) => {
      throw error;
    });
  } catch (error) {
    host.dispose();
    throw error;
  }
  return host;
}

/** @internal Finds a game, and lets in as much of its trusted code as an embedder has allowed. */
export async function admitGame(source: GameSource, given: LoadGameOptions): Promise<Game> {
  const game = await findGame(source);
  const { manifest, root, folder } = game;
  const mayLoad = manifest.scripts.some(({ options }) =>
    scriptOptions(options, given).permissions?.includes("plugins"),
  );
  if (!given.allowPlugins && (manifest.plugins.length > 0 || mayLoad)) {
    throw new Error("This game uses native plugins, which run outside any sandbox. Pass allowPlugins if you trust it.");
  }
  if (!manifest.apis) return game;
  if (given.allowPlugins && root !== undefined) {
    return { ...game, apis: await importApis(manifest, folder, (path) => platform.importModule(root, path)) };
  }
  if (given.apis) return game;
  const cure =
    root === undefined
      ? "They cannot be imported from files in memory, even with allowPlugins. Import them yourself, and pass them as `apis`."
      : "Pass allowPlugins if you trust it, or `apis` of your own to stand in for them.";
  throw new Error(`This game lists apis (${manifest.apis.join(", ")}), which run outside any sandbox. ${cure}`);
}

/** @internal */
export async function findGame(source: GameSource): Promise<Game> {
  if (typeof source !== "string") {
    const folder = new GivenFiles(source);
    return { root: undefined, folder, manifest: await readManifest(folder) };
  }
  const { root, file } = platform.locate(source) ?? {};
  if (root === undefined) throw new ManifestError(`There is no file or folder "${source}"`);
  const folder = platform.openFolder(root);
  return { root, folder, manifest: await readManifest(folder, file === MANIFEST_FILE ? undefined : file) };
}

/** @internal A host of the game's size, with nothing loaded. */
export function hostFor(game: Game, options: GameOptions, parts: EngineParts = {}): EngineHost {
  checkHostOptions(options);
  const { manifest, root, folder } = game;
  const { width = manifest.width, height = manifest.height, stepsPerSecond = manifest.stepsPerSecond } = options;
  const { reload = manifest.reload } = options;
  const place = root === undefined ? { files: {} } : { root };
  const apis = joinApis(game.apis ?? [], options.apis ?? []);
  return new EngineHost(
    new Engine({ ...options, ...place, apis, width, height, stepsPerSecond, reload }, { folder, ...parts }),
  );
}

/** @internal What fails to load goes to `onFailure`, and the rest still loads unless that throws. */
export async function loadInto(
  host: Host,
  manifest: Manifest,
  options: GameOptions,
  onFailure: (error: ScriptError) => void = (error) => host.engine.core.errors.report(error),
): Promise<void> {
  const attempt = (name: string, loading: Promise<void>): Promise<void> =>
    loading.catch((cause) => onFailure(asScriptError(cause, name)));
  for (const name of manifest.plugins) await attempt(name, host.loadPlugin(name));
  for (const script of manifest.scripts) {
    await attempt(scriptName(script), host.load(script.path, scriptOptions(script.options, options)));
  }
}

function scriptOptions(fromManifest: LoadOptions, given: GameOptions): LoadOptions {
  return {
    ...fromManifest,
    allowQuit: given.allowQuit ?? fromManifest.allowQuit,
    limits: { ...fromManifest.limits, ...given.limits },
    permissions: given.permissions ?? fromManifest.permissions,
  };
}
