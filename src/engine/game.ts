// From a path to a host with that game in it.
import { platform } from "#platform";
import { asScriptError, type ScriptError } from "../host/errors.js";
import { MemoryFolder } from "../host/memory-folder.js";
import type { Folder } from "../host/platform.js";
import { EngineHost } from "./create-host.js";
import { Engine, type EngineParts } from "./engine.js";
import type { Host } from "./host.js";
import { MANIFEST_FILE, type Manifest, ManifestError, readManifest } from "./manifest.js";
import { checkHostOptions, type HostOptions, type ScriptOptions } from "./options.js";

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
}

export interface LoadGameOptions extends GameOptions {
  /** Native plugins are trusted code, so a game that lists any, or lets a script load them, needs this. */
  allowPlugins?: boolean | undefined;
}

/**
 * Makes a host, and loads the plugins and scripts of a game into it. The caller owns the host.
 * It rejects, with nothing left running, if any of them cannot load.
 */
export async function loadGame(source: GameSource, options: LoadGameOptions = {}): Promise<Host> {
  const { allowPlugins, ...hostOptions } = options;
  const game = await findGame(source);
  checkPluginsAllowed(game, options);
  const host = hostFor(game, hostOptions);
  try {
    await loadInto(host, game.manifest, hostOptions, (error) => {
      throw error;
    });
  } catch (error) {
    host.dispose();
    throw error;
  }
  return host;
}

/** @internal */
export function checkPluginsAllowed({ manifest }: Game, given: LoadGameOptions): void {
  const mayLoad = manifest.scripts.some(({ options }) =>
    scriptOptions(options, given).permissions?.includes("plugins"),
  );
  if (!given.allowPlugins && (manifest.plugins.length > 0 || mayLoad)) {
    throw new Error("This game uses native plugins, which run outside any sandbox. Pass allowPlugins if you trust it.");
  }
}

/** @internal */
export async function findGame(source: GameSource): Promise<Game> {
  if (typeof source !== "string") {
    const folder = new MemoryFolder(source);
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
  return new EngineHost(
    new Engine({ ...options, ...place, width, height, stepsPerSecond, reload }, { folder, ...parts }),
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
    await attempt(script.path, host.load(script.path, scriptOptions(script.options, options)));
  }
}

function scriptOptions(fromManifest: ScriptOptions, given: GameOptions): ScriptOptions {
  return {
    limits: { ...fromManifest.limits, ...given.limits },
    permissions: given.permissions ?? fromManifest.permissions,
  };
}
