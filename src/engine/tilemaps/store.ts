// What the maps of one host share.
import type { Core } from "../../host/core.js";
import type { Canvases } from "../drawing/canvases.js";
import type { Effort } from "../effort.js";
import type { Quota } from "../quota.js";

export interface TilemapStore {
  readonly core: Core;
  readonly effort: Effort;
  readonly canvases: Canvases;
  /** Counts the memory of changed cells. */
  readonly changes: Quota;
  /** Seconds, for animated tiles. */
  time(): number;
}
