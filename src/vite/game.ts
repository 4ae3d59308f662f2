// "trestle-engine/vite/game": the game that the Vite plugin was given. The plugin puts `bind`'s functions in place of these.
import { EngineHost } from "../engine/create-host.js";
import { Engine } from "../engine/engine.js";
import { admitGame, type GameOptions, startGame } from "../engine/game.js";
import type { Host, ReloadResult } from "../engine/host.js";
import { checkHostOptions } from "../engine/options.js";
import { Follower } from "./follower.js";
import { fetchPack } from "./pack.js";
import { PageFiles } from "./page-files.js";
import type { Binding } from "./protocol.js";

/** Here `reload` defaults to "keep", as under the commands. */
export interface LiveOptions extends GameOptions {
  /** In development, after a save: for each script or asset that was reloaded, and for game.toml. */
  onReload?: ((path: string, result: ReloadResult) => void) | undefined;
}

/** As the library's `loadGame`, on the game's files. In development the host takes in each save, game.toml too. */
export const loadGame: (options?: LiveOptions) => Promise<Host> = needPlugin;

/** As the library's `createHost`, on the game's files. In development the scripts that you load take in each save. */
export const createHost: (options?: LiveOptions) => Promise<Host> = needPlugin;

/** The game's files by path, as they are now. */
export const gameFiles: () => Promise<Record<string, Uint8Array>> = needPlugin;

async function needPlugin(): Promise<never> {
  throw new Error(
    'trestle-engine/vite/game works in a browser, under the plugin of "trestle-engine/vite". Add that to vite.config.js.',
  );
}

/** @internal */
export function bind({ pack: url, runtimes, compiler, hot }: Binding): object {
  async function start(options: LiveOptions, hasManifest: boolean): Promise<Host> {
    const { onReload, onError, ...given } = options;
    checkLiveOptions(options);
    const follower = hot && new Follower(hot, url, options);
    try {
      const pack = await fetchPack(url);
      const parts = { folder: new PageFiles(pack.files, compiler), translated: pack.translated };
      follower?.begin(parts.folder, pack.version);
      const game = hasManifest ? await admitGame(pack.files, given) : undefined;
      const all: GameOptions = {
        ...given,
        runtimes: given.runtimes ?? runtimes,
        reload: given.reload ?? game?.manifest.reload ?? "keep",
        onError(error) {
          follower?.raised(error);
          onError?.(error);
        },
      };
      const host = game ? await startGame(game, all, parts) : new EngineHost(new Engine({ ...all, files: {} }, parts));
      follower?.follow(host, game?.manifest);
      return host;
    } catch (error) {
      follower?.failedToStart(error);
      throw error;
    }
  }

  return {
    loadGame: (options: LiveOptions = {}) => start(options, true),
    createHost: (options: LiveOptions = {}) => start(options, false),
    gameFiles: async () => (await fetchPack(url)).files,
  };
}

function checkLiveOptions(options: LiveOptions): void {
  const { onReload, ...given } = options;
  if (typeof options !== "object" || "root" in given || "files" in given) {
    throw new TypeError("Here the plugin gives the game's files, so pass only the other options.");
  }
  if (onReload && typeof onReload !== "function") throw new TypeError("`onReload` must be a function");
  checkHostOptions(given);
}
