// What each of the engine's own interfaces is built from.
import type { Core } from "../host/core.js";
import type { WritableFolder } from "../host/platform.js";
import type { Effort } from "./effort.js";
import type { Formats } from "./formats.js";
import type { Loop } from "./loop.js";
import type { Pause } from "./pause.js";

export interface EngineContext {
  /** The same `ApiContext` that an embedder gets, and the host's insides behind it. */
  readonly core: Core;
  readonly loop: Loop;
  readonly pause: Pause;
  readonly effort: Effort;
  readonly formats: Formats;
  readonly width: number;
  readonly height: number;
  readonly saves: WritableFolder;
  /** The game's folder on disk, if it has one. */
  readonly root: string | undefined;
  /** The names of the scripts that have loaded each file of an asset, also in a load that then failed. */
  readonly assetUsers: Map<string, Set<string>>;
  /**
   * `reload` is asked about each changed file of the game, and says whether it uses that file.
   * If it cannot take the new content, it keeps the old and throws.
   */
  onFileChange(reload: (path: string) => boolean): void;
}
