// Draws on a surface, through a camera, a zoom, a clip and a blend mode.
import type { BlendMode, Rect } from "../generated/api.js";
import { blend, blendAdding, blendMultiplying, OPAQUE } from "./color.js";
import { Screen } from "./screen.js";
import { type Area, partOf, type Surface } from "./surface.js";

const BLENDS = { normal: undefined, add: blendAdding, multiply: blendMultiplying };

/**
 * Colours are pixels from `toPixel`. A coordinate may be any number: every loop runs over a range that
 * has been clipped first, and every test is written so that NaN fails it.
 */
export class Canvas {
  readonly surface: Surface;
  /** The surface again, if it is the screen. */
  readonly screen: Screen | undefined;
  /** The clip, in the surface's pixels. `right` and `bottom` lie just outside it. */
  left = 0;
  top = 0;
  right = 0;
  bottom = 0;
  /** About how many pixels have been drawn since this was last set to 0. */
  work = 0;
  /** Change it with `setZoom`. */
  zoom = 1;
  lineWidth = 1;
  /** Takes the place of `blend`, unless the mode is "normal". */
  otherBlend: ((under: number, over: number) => number) | undefined = undefined;
  /** Change these with `camera`. */
  cameraX = 0;
  cameraY = 0;
  private originX = 0;
  private originY = 0;

  constructor(private readonly area: Area) {
    this.surface = area.surface;
    this.screen = area.surface instanceof Screen ? area.surface : undefined;
    this.camera(0, 0);
    this.clip(0, 0);
  }

  camera(x: number, y: number): void {
    [this.cameraX, this.cameraY] = [x, y];
    this.originX = this.area.x - Math.floor(x * this.zoom);
    this.originY = this.area.y - Math.floor(y * this.zoom);
  }

  /** While `paint` runs, all that is drawn moves by so many of the surface's pixels. */
  shifted(columns: number, rows: number, paint: () => void): void {
    const { originX, originY } = this;
    [this.originX, this.originY] = [originX + columns, originY + rows];
    try {
      paint();
    } finally {
      [this.originX, this.originY] = [originX, originY];
    }
  }

  setZoom(zoom: number): void {
    this.zoom = zoom;
    this.camera(this.cameraX, this.cameraY);
  }

  setBlend(mode: BlendMode): void {
    this.otherBlend = BLENDS[mode];
  }

  /** How many of the surface's pixels wide a line is. */
  get thickness(): number {
    return Math.max(Math.round(this.lineWidth * this.zoom), 1);
  }

  /** The same for one pixel. */
  get pixelSide(): number {
    return Math.max(Math.round(this.zoom), 1);
  }

  /** The part of the world that the clip shows. */
  view(): Rect {
    const { left, top, right, bottom, zoom } = this;
    const [x, y] = [(left - this.originX) / zoom, (top - this.originY) / zoom];
    return { x, y, width: (right - left) / zoom, height: (bottom - top) / zoom };
  }

  clip(x: number, y: number, width = Number.POSITIVE_INFINITY, height = Number.POSITIVE_INFINITY): void {
    const part = partOf(this.area, x, y, width, height);
    [this.left, this.top, this.right, this.bottom] = [part.x, part.y, part.x + part.width, part.y + part.height];
  }

  /** The surface's column for an x. */
  column(x: number): number {
    return Math.floor(x * this.zoom) + this.originX;
  }

  row(y: number): number {
    return Math.floor(y * this.zoom) + this.originY;
  }

  /** How many pixels a length covers that begins at this x or y. Under a zoom, neighbours then leave no seam. */
  span(from: number, length: number): number {
    const { zoom } = this;
    if (zoom === 1 || !Number.isFinite(from)) return Math.floor(length);
    return Math.floor((from + length) * zoom) - Math.floor(from * zoom);
  }

  clear(pixel: number): void {
    const { surface, left, top, right, bottom } = this;
    const word = this.screen ? blend(OPAQUE, pixel) : pixel;
    for (let y = top; y < bottom; y++) surface.words.fill(word, y * surface.width + left, y * surface.width + right);
    this.work += (right - left) * (bottom - top);
  }

  /** At a column and row of the surface. */
  plot(column: number, row: number, pixel: number): void {
    this.work++;
    if (!(column >= this.left && column < this.right && row >= this.top && row < this.bottom)) return;
    const { words, width } = this.surface;
    const at = (row | 0) * width + (column | 0);
    const { otherBlend } = this;
    words[at] = otherBlend ? otherBlend(words[at] as number, pixel) : blend(words[at] as number, pixel);
  }

  /** Columns and rows of the surface, up to but not including `toColumn` and `toRow`. */
  fill(fromColumn: number, fromRow: number, toColumn: number, toRow: number, pixel: number): void {
    const left = Math.max(fromColumn, this.left);
    const right = Math.min(toColumn, this.right);
    const top = Math.max(fromRow, this.top);
    const bottom = Math.min(toRow, this.bottom);
    this.work++;
    if (!(left < right && top < bottom)) return;
    const { words, width } = this.surface;
    const length = (right - left) | 0;
    const { otherBlend } = this;
    const isLongAndOpaque = length > 32 && pixel >>> 24 === 255;
    for (let y = top | 0; y < bottom; y++) {
      const start = y * width + (left | 0);
      if (otherBlend)
        for (let at = start; at < start + length; at++) words[at] = otherBlend(words[at] as number, pixel);
      else if (isLongAndOpaque) words.fill(pixel, start, start + length);
      else for (let at = start; at < start + length; at++) words[at] = blend(words[at] as number, pixel);
    }
    this.work += length * ((bottom - top) | 0);
  }
}
