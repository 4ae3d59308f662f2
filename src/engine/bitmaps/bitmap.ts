// The object behind a `Bitmap` handle.
import type { Core } from "../../host/core.js";
import type { Copy, Stateful } from "../../host/state/copy.js";
import { OPAQUE, swapRedAndBlue } from "../drawing/color.js";
import { Screen } from "../drawing/screen.js";
import { type Area, copyOf, PIXEL_BYTES, partOf, type Surface, wholeOf } from "../drawing/surface.js";
import type { Effort } from "../effort.js";
import type { Bitmap, Rect } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { allowanceOf, type Payer, type Quota } from "../quota.js";

/** What the bitmaps of one host share. */
export interface BitmapStore {
  readonly core: Core;
  readonly effort: Effort;
  /** Counts bitmaps and regions. */
  readonly handles: Quota;
  /** Makes a bitmap that the calling script owns. `fill` runs only if the limits allow one of this size. */
  make(width: number, height: number, fill: () => Surface): SurfaceBitmap;
}

type Origin = "file" | "screen" | "script" | "region";

export class SurfaceBitmap implements Bitmap, Stateful<Area> {
  /** Only a live handle reaches its object. */
  readonly alive = true;
  /** Set on a bitmap that a script made. */
  onDestroy: (() => void) | undefined;
  private readonly regions = new Map<string, { bitmap: SurfaceBitmap; payer: Payer }>();
  /** How many of them each script has asked for first, by its name. */
  private readonly regionCounts = new Map<string | undefined, number>();

  constructor(
    private readonly store: BitmapStore,
    private readonly origin: Origin,
    public area: Area,
    /** For a region: the whole bitmap, and the rectangle that was asked of it. */
    private readonly within?: { readonly whole: SurfaceBitmap; readonly rect: Rect },
  ) {}

  get width(): number {
    return this.area.width;
  }

  get height(): number {
    return this.area.height;
  }

  region(x: number, y: number, width: number, height: number): SurfaceBitmap {
    if (x + width > this.width || y + height > this.height) {
      const asked = `${width}×${height} at (${x}, ${y})`;
      throw new RangeError(`a region of ${asked} does not fit in this bitmap of ${this.width}×${this.height}`);
    }
    if (this.within) return this.within.whole.region(this.within.rect.x + x, this.within.rect.y + y, width, height);
    const key = `${x} ${y} ${width} ${height}`;
    return this.regions.get(key)?.bitmap ?? this.addRegion(key, { x, y, width, height });
  }

  copy(): SurfaceBitmap {
    return this.store.make(this.width, this.height, () => copyOf(this.area));
  }

  colorAt(x: number, y: number): number {
    return swapRedAndBlue(this.pixelAt(x, y));
  }

  alphaAt(x: number, y: number): number {
    return (this.pixelAt(x, y) >>> 24) / 255;
  }

  getPixels(): Uint8Array {
    this.store.effort.spend(this.width * this.height);
    return copyOf(this.area).pixels;
  }

  setPixels(pixels: Uint8Array): void {
    const { surface, x, y, width, height } = this.writableArea();
    const rowBytes = width * PIXEL_BYTES;
    if (pixels.length !== rowBytes * height) {
      const needed = `${rowBytes * height} bytes, four for each of ${width}×${height} pixels`;
      throw new RangeError(`expected ${needed}, got ${pixels.length}`);
    }
    this.store.effort.spend(width * height);
    surface.willChange(this.store.core.transactions);
    const { words } = surface;
    for (let row = 0; row < height; row++) {
      const start = (y + row) * surface.width + x;
      surface.pixels.set(pixels.subarray(row * rowBytes, (row + 1) * rowBytes), start * PIXEL_BYTES);
      if (!(surface instanceof Screen)) continue;
      for (let at = start; at < start + width; at++) words[at] = (words[at] as number) | OPAQUE;
    }
  }

  destroy(): void {
    if (!this.onDestroy) throw new Error("only a bitmap that came from create or copy can be destroyed");
    this.onDestroy();
  }

  writableArea(): Area {
    if ((this.within?.whole ?? this).origin !== "file") return this.area;
    throw new Error("a loaded bitmap is shared, and cannot be changed. Change a copy() of it.");
  }

  /** Takes a reloaded file's pixels. A region keeps as much of its rectangle as is still there. */
  show(surface: Surface): void {
    const rect = this.within?.rect;
    this.area = rect ? partOf(wholeOf(surface), rect.x, rect.y, rect.width, rect.height) : wholeOf(surface);
    for (const { bitmap } of this.regions.values()) bitmap.show(surface);
  }

  /** Ends its handle, and those of its regions. */
  release(): void {
    const { core, handles } = this.store;
    for (const { bitmap, payer } of this.regions.values()) {
      handles.refund(payer, 1);
      core.release(bitmap);
    }
    core.release(this);
  }

  save(copy: Copy): Area {
    if (this.origin === "script" || this.origin === "screen") copy.add(this.area.surface);
    if (!this.within) copy.fields({ regions: this.regions, regionCounts: this.regionCounts });
    return this.area;
  }

  load(area: Area): void {
    this.area = area;
  }

  private addRegion(key: string, rect: Rect): SurfaceBitmap {
    const { core, handles } = this.store;
    const payer = core.calls.current;
    const limit = allowanceOf(payer, ENGINE_LIMITS.regionsPerBitmap);
    const counted = (): number => this.regionCounts.get(payer?.name) ?? 0;
    if (counted() >= limit) {
      throw new RangeError(`a bitmap has at most ${limit} regions. Draw a part that moves with the option "source".`);
    }
    handles.charge(payer, 1);
    const area = partOf(this.area, rect.x, rect.y, rect.width, rect.height);
    const bitmap = new SurfaceBitmap(this.store, "region", area, { whole: this, rect });
    this.regions.set(key, { bitmap, payer });
    this.regionCounts.set(payer?.name, counted() + 1);
    core.ownStateful(bitmap, undefined, () => {
      if (this.regions.delete(key)) this.regionCounts.set(payer?.name, counted() - 1);
    });
    return bitmap;
  }

  private pixelAt(x: number, y: number): number {
    const { area } = this;
    if (!(x >= 0 && x < area.width && y >= 0 && y < area.height)) return 0;
    return area.surface.words[(area.y + (y | 0)) * area.surface.width + area.x + (x | 0)] as number;
  }
}
