// The `animations` interface.
import type { Amend } from "../../host/reload/call-log.js";
import { UndoableMap } from "../../host/state/undoable-map.js";
import type { AssetLoader } from "../asset-source.js";
import { createAssets } from "../assets.js";
import type { SurfaceBitmap } from "../bitmaps/bitmap.js";
import type { EngineContext } from "../context.js";
import type { Canvases } from "../drawing/canvases.js";
import type { AnimationsApi } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { Quota } from "../quota.js";
import { decodeAtlas } from "./atlas.js";
import { GridFrames } from "./grid.js";
import { type Frames, Sheet, type SheetContext } from "./sheet.js";
import { PlayingSprite, type SpriteContext } from "./sprite.js";

type GridArguments = Parameters<AnimationsApi["grid"]>;

export interface Animations {
  readonly api: AnimationsApi;
  /** An edit to a top-level `grid` changes the sheet that it made, so that the sprites on it follow. */
  readonly amendGrid: Amend;
}

export function createAnimations(
  context: EngineContext,
  canvases: Canvases,
  loadImage: AssetLoader<SurfaceBitmap>,
): Animations {
  const { core, loop, pause, effort } = context;
  const living = new Set<PlayingSprite>();
  const quota = new Quota(core, ENGINE_LIMITS.spritesPerScript, "sprites");
  const sprites: SpriteContext = { core, pause, living, quota };
  const sheets: SheetContext = {
    core,
    canvases,
    makeSprite: (sheet, entity) => new PlayingSprite(sprites, sheet, entity && core.handles.entryFor(entity)),
  };
  const gridMemory = new Quota(core, ENGINE_LIMITS.gridBytesPerScript, "MB of animations in grids");
  /** By script and arguments, so that a constructor may ask for its grid each time. */
  const grids = new UndoableMap<string, Sheet>(core);

  loop.on("end", () => {
    for (const sprite of living) sprite.advance(loop.dt);
  });
  const setHeld = (isHeld: boolean) => () => {
    for (const sprite of living) sprite.setHeld(isHeld);
  };
  pause.add({ hold: setHeld(true), release: setHeld(false) });

  const load = createAssets<Frames, Sheet>(context, {
    plural: "sprite sheets",
    decode: (bytes, source) => decodeAtlas(bytes, source, context.formats),
    byteLength: ({ bytes }) => bytes,
    create: (frames) => new Sheet(sheets, frames),
    replace: (sheet, frames) => sheet.replace(frames),
    release: (sheet) => core.release(sheet),
  });

  function cut(...[path, width, height, options]: GridArguments): Frames {
    const frames = new GridFrames(path, loadImage(path), width, height, options);
    effort.spend(frames.bytes);
    return frames;
  }

  function grid(...args: GridArguments): Sheet {
    const payer = core.calls.current;
    // Each call of a top level has its own, which an edit may change.
    const key = payer?.loading ? undefined : JSON.stringify([payer?.name, args]);
    const known = key && grids.get(key);
    if (known) return known;
    const sheet = new Sheet(sheets, cut(...args));
    gridMemory.check(payer, sheet.frames.bytes);
    core.ownStateful(sheet, payer, () => {
      gridMemory.refund(payer, sheet.frames.bytes);
      if (key) grids.delete(key);
    });
    gridMemory.charge(payer, sheet.frames.bytes);
    if (key) grids.set(key, sheet);
    return sheet;
  }

  return {
    api: { load: (path) => load(path), grid },
    amendGrid(result, _, after) {
      const [sheet, frames] = [result as Sheet, cut(...(after as GridArguments))];
      gridMemory.charge(core.calls.current, frames.bytes - sheet.frames.bytes);
      sheet.replace(frames);
    },
  };
}
