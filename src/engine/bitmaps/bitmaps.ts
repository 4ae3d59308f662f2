// The `bitmaps` interface, and the screen as one more bitmap.
import type { AssetLoader } from "../asset-source.js";
import { createAssets } from "../assets.js";
import type { EngineContext } from "../context.js";
import { Screen } from "../drawing/screen.js";
import { PIXEL_BYTES, Surface, wholeOf } from "../drawing/surface.js";
import type { BitmapsApi } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { Quota } from "../quota.js";
import { type BitmapStore, SurfaceBitmap } from "./bitmap.js";
import { decodeImage } from "./decode-image.js";
import { checkPictureSize } from "./size.js";

export interface Bitmaps {
  readonly api: BitmapsApi;
  readonly screen: () => SurfaceBitmap;
  /** For the assets that name images. */
  readonly load: AssetLoader<SurfaceBitmap>;
}

export function createBitmaps(context: EngineContext): Bitmaps {
  const { core, effort } = context;
  const handles = new Quota(core, ENGINE_LIMITS.bitmapsPerScript, "bitmaps and regions");
  const memory = new Quota(core, ENGINE_LIMITS.bitmapBytesPerScript, "MB of bitmaps");
  const store: BitmapStore = { core, effort, handles, make };
  let screen: SurfaceBitmap | undefined;

  function make(width: number, height: number, fill: () => Surface): SurfaceBitmap {
    checkPictureSize(width, height);
    effort.spend(width * height);
    const [payer, bytes] = [core.calls.current, width * height * PIXEL_BYTES];
    handles.check(payer, 1);
    memory.check(payer, bytes);
    const bitmap = new SurfaceBitmap(store, "script", wholeOf(fill()));
    bitmap.onDestroy = () => {
      handles.refund(payer, 1);
      memory.refund(payer, bytes);
      bitmap.release();
    };
    core.ownStateful(bitmap, payer, bitmap.onDestroy);
    handles.charge(payer, 1);
    memory.charge(payer, bytes);
    return bitmap;
  }

  const load = createAssets<Surface, SurfaceBitmap>(context, {
    plural: "images",
    decode(bytes) {
      return decodeImage(bytes, context.formats);
    },
    byteLength: ({ pixels }) => pixels.length,
    create: (surface) => new SurfaceBitmap(store, "file", wholeOf(surface)),
    replace: (bitmap, surface) => bitmap.show(surface),
    release: (bitmap) => bitmap.release(),
  });

  function wholeScreen(): SurfaceBitmap {
    screen ??= new SurfaceBitmap(store, "screen", wholeOf(new Screen(context.width, context.height)));
    return screen;
  }
  core.state.addForSnapshots({ save: (copy) => copy.add(wholeScreen()) });

  return {
    api: {
      load: (path) => load(path),
      create: (width, height) => make(width, height, () => new Surface(width, height)),
    },
    screen: wholeScreen,
    load,
  };
}
