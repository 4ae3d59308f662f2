// The layers of maps that scripts have made solid, and the object behind a `SolidTiles` handle.
import type { Core } from "../../host/core.js";
import type { Stateful } from "../../host/state/copy.js";
import type { SolidTileOptions, SolidTiles, TilemapLayer } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { finite } from "../numbers.js";
import { type Payer, Quota } from "../quota.js";
import { TileSolids } from "../tilemaps/solids.js";

export interface SolidLayer extends SolidTiles, Stateful<void> {
  readonly layer: TilemapLayer;
  readonly tiles: TileSolids;
  /** Where the map's (0, 0) is in the world. */
  readonly x: number;
  readonly y: number;
  readonly payer: Payer;
  /** Its options, if a call with the same gives it again. Each call of a top level has its own, which an edit may end. */
  readonly key: string | undefined;
}

export class SolidLayers {
  /** Oldest first. */
  readonly all = new Set<SolidLayer>();
  private readonly quota: Quota;

  constructor(private readonly core: Core) {
    this.quota = new Quota(core, ENGINE_LIMITS.solidLayersPerScript, "solid layers");
    core.state.keep({ all: this.all });
  }

  add(layer: TilemapLayer, { solid = {}, oneWay, x = 0, y = 0 }: AnyOptions = {}): SolidLayer {
    const { core, quota, all } = this;
    const payer = core.calls.current;
    const key = payer?.loading ? undefined : JSON.stringify([solid, oneWay, x, y]);
    const known = key && [...all].find((each) => each.key === key && each.layer === layer && each.payer === payer);
    if (known) return known;
    const added: SolidLayer = {
      alive: true,
      layer,
      tiles: new TileSolids(layer, solid, oneWay),
      x: finite("x", x),
      y: finite("y", y),
      payer,
      key,
      destroy() {
        if (all.delete(added)) quota.refund(payer, 1);
        core.release(added);
      },
      save() {},
    };
    quota.check(payer, 1);
    core.ownStateful(added, payer, added.destroy);
    quota.charge(payer, 1);
    all.add(added);
    return added;
  }
}

type AnyOptions = Partial<Omit<SolidTileOptions, "solid">> & { solid?: Partial<SolidTileOptions["solid"]> };
