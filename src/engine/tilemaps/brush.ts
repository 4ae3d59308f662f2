// Draws the tiles of one layer, with its tint and opacity, at one moment.
import { PLAIN_STYLE, Styled } from "../drawing/blit.js";
import type { Canvas } from "../drawing/canvas.js";
import { alphaByte, multiply, swapRedAndBlue, toPixel } from "../drawing/color.js";
import { fillRect } from "../drawing/shapes.js";
import { type Area, Surface } from "../drawing/surface.js";
import type { BitmapOptions } from "../generated/api.js";
import type { LayerContent } from "./content.js";
import { DIAGONAL, FLIP_X, FLIP_Y, ID_BITS, type Stamp, TURN_120 } from "./model.js";
import type { Palette, PaletteTile } from "./palette.js";
import { type Point, turned } from "./rects.js";

/** Making one takes about as long as drawing this many pixels. */
const WORK_PER_LOOK = 256;

/** A tile that is ready to be drawn in any number of places. */
interface Look {
  readonly styled: Styled;
  /** From the corner of its cell or stamp. */
  readonly x: number;
  readonly y: number;
}

export class Brush {
  private readonly inCells = new Map<number, Look>();
  private readonly inStamps = new Map<number, Look & { readonly stamp: Stamp }>();

  /** `palette` is the map's, and `time` is in seconds. */
  constructor(
    private readonly layer: LayerContent,
    private readonly palette: Palette,
    private readonly alpha: number,
    private readonly time: number,
  ) {}

  /** With the top left corner of the cell at (x, y). */
  cell(canvas: Canvas, word: number, x: number, y: number): void {
    const { grid, palette, kind, placement } = this.layer;
    if (kind === "values") {
      const pixel = multiply(toPixel(palette.get(word & ID_BITS).color ?? 0, this.alpha), placement.tint);
      fillRect(canvas, x, y, Math.ceil(grid.width), Math.ceil(grid.height), pixel);
      return;
    }
    let look = this.inCells.get(word);
    if (!look) {
      const { area, tileset } = this.palette.get(word & ID_BITS);
      const { width, height } = tileset.fitsCell ? grid : (area as Area);
      const { scale = 1 } = placement;
      const inBox = this.look(canvas, word, Math.ceil(width * scale), Math.ceil(height * scale), 0, 1);
      look = { ...inBox, y: inBox.y + Math.ceil(grid.height) - Math.ceil(height * scale) };
      this.inCells.set(word, look);
    }
    look.styled.draw(canvas, x + look.x, y + look.y);
  }

  /** With the layer's corner at (x, y). */
  stamp(canvas: Canvas, stamp: Stamp, x: number, y: number): void {
    const { word, width, height, angle, alpha } = stamp;
    let look = this.inStamps.get(word);
    const last = look?.stamp;
    if (!look || last?.width !== width || last.height !== height || last.angle !== angle || last.alpha !== alpha) {
      look = { ...this.look(canvas, word, width, height, angle, alpha), stamp };
      this.inStamps.set(word, look);
    }
    look.styled.draw(canvas, x + Math.round(stamp.x + look.x), y + Math.round(stamp.y + look.y));
  }

  /** Any picture, at this size. */
  styled(area: Area, width: number, height: number, more?: Partial<BitmapOptions>, alpha = 1): Styled {
    const { tint } = this.layer.placement;
    return new Styled(area, {
      ...PLAIN_STYLE,
      scaleX: width / area.width,
      scaleY: height / area.height,
      tint: swapRedAndBlue(tint),
      alpha: (this.alpha * alphaByte(alpha) * (tint >>> 24)) / (255 * 255),
      ...more,
    });
  }

  /** A tile that fills a box, by Tiled's rules. */
  private look(canvas: Canvas, word: number, width: number, height: number, angle: number, alpha: number): Look {
    const tile = this.palette.get(word & ID_BITS);
    canvas.work += WORK_PER_LOOK + (tile.frames?.length ?? 0);
    const { offsetX = 0, offsetY = 0, keepsAspect } = tile.tileset;
    let area = frameOf(tile, this.palette, this.time);
    let [scaleX, scaleY] = [Math.abs(width) / area.width, Math.abs(height) / area.height];
    if (keepsAspect) scaleX = scaleY = Math.min(scaleX, scaleY);
    let size: Point = keepsAspect ? [area.width * scaleX, area.height * scaleY] : [Math.abs(width), Math.abs(height)];
    let [x, y] = turned([offsetX * scaleX, offsetY * scaleY], [0, 0], angle / (2 * Math.PI));
    let sixths = 0;
    if (this.layer.shape.orientation === "hexagonal") sixths = (word & DIAGONAL ? 1 : 0) + (word & TURN_120 ? 2 : 0);
    else if (word & DIAGONAL) {
      // It keeps its bottom left corner.
      [area, size] = [transposed(area), [size[1], size[0]]];
      [x, y] = [x + (height - width) / 2, y + (height - width) / 2];
    }
    const more = { flipX: (word & FLIP_X) !== 0, flipY: (word & FLIP_Y) !== 0, angle: angle + (sixths * Math.PI) / 3 };
    const styled = this.styled(area, size[0], size[1], more, alpha);
    return { styled, x: x + (width - size[0]) / 2, y: y + (height - size[1]) / 2 };
  }
}

/** The picture that a tile shows after `time` seconds. */
export function frameOf({ area, frames = [], tileset }: PaletteTile, palette: Palette, time: number): Area {
  // As in Tiled, a frame that has no duration stays.
  const last = frames.find(({ milliseconds }) => milliseconds === 0);
  const length = last ? Number.POSITIVE_INFINITY : frames.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
  let left = (Math.round(time * 1e6) / 1000) % length;
  for (const frame of frames) {
    left -= frame.milliseconds;
    if (left < 0 || frame === last) return palette.get(tileset.firstId + frame.index).area as Area;
  }
  return area as Area;
}

/** A turned tile could leave seams under a zoom, and one cut from these cannot. Loaded images never change. */
const transposedImages = new WeakMap<Surface, Surface>();

function transposed({ surface, x, y, width, height }: Area): Area {
  let copy = transposedImages.get(surface);
  if (!copy) {
    copy = new Surface(surface.height, surface.width);
    for (let row = 0, at = 0; row < surface.height; row++) {
      for (let column = 0; column < surface.width; column++) {
        copy.words[column * surface.height + row] = surface.words[at++] as number;
      }
    }
    transposedImages.set(surface, copy);
  }
  return { surface: copy, x: y, y: x, width: height, height: width };
}
