// Pixels in memory.
import type { Copy, Stateful } from "../../host/state/copy.js";
import { Pager, type Pages, writePages } from "../../host/state/pages.js";
import type { Transactions } from "../../host/state/transactions.js";

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Row by row from the top, four bytes each: red, green, blue and alpha. */
  readonly pixels: Uint8Array;
}

export const PIXEL_BYTES = 4;

interface Saved {
  readonly pages: Pages;
  readonly isBrief: boolean;
}

export class Surface implements Picture, Stateful<Saved> {
  /** The same memory as `pixels`, one number for each pixel. See color.ts. */
  readonly words: Int32Array;
  /** Where the screen keeps its copy of this surface, and in which filling of its cache. */
  cachedAt = 0;
  cachedIn = 0;
  private pager: Pager | undefined;
  /** A snapshot's copy, until the pixels change. */
  private unchanged: Pages | undefined;

  /** It takes `pixels` over. They must start at a multiple of four bytes. */
  constructor(
    readonly width: number,
    readonly height: number,
    readonly pixels: Uint8Array = new Uint8Array(width * height * PIXEL_BYTES),
  ) {
    this.words = new Int32Array(pixels.buffer, pixels.byteOffset, width * height);
  }

  /** Call it before every change. */
  willChange(transactions: Transactions): void {
    this.cachedIn = 0;
    this.unchanged = undefined;
    transactions.willChange(this);
  }

  save(copy: Copy): Saved {
    const { isBrief } = copy;
    if (isBrief) return { pages: [this.pixels.slice()], isBrief };
    this.pager ??= new Pager();
    this.unchanged ??= this.pager.save(this.pixels);
    copy.holds(this, this.unchanged);
    return { pages: this.unchanged, isBrief };
  }

  load({ pages, isBrief }: Saved): void {
    if (pages === this.unchanged) return;
    if (isBrief) writePages(pages, this.pixels);
    else this.pager?.load(pages, this.pixels);
    [this.cachedIn, this.unchanged] = [0, isBrief ? undefined : pages];
  }
}

/** A rectangle that lies inside its surface. */
export interface Area {
  readonly surface: Surface;
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export function wholeOf(surface: Surface): Area {
  return { surface, x: 0, y: 0, width: surface.width, height: surface.height };
}

/** As much of a rectangle as lies inside `area`, measured from its corner. NaN gives an empty one. */
export function partOf(area: Area, x: number, y: number, width: number, height: number): Area {
  const [left, right] = overlap(Math.floor(x), Math.floor(width), area.width);
  const [top, bottom] = overlap(Math.floor(y), Math.floor(height), area.height);
  return { surface: area.surface, x: area.x + left, y: area.y + top, width: right - left, height: bottom - top };
}

function overlap(start: number, length: number, limit: number): [from: number, to: number] {
  const [from, to] = [Math.max(start, 0), Math.min(start + length, limit)];
  return from < to ? [from | 0, to | 0] : [0, 0];
}

export function copyOf({ surface, x, y, width, height }: Area): Surface {
  const copy = new Surface(width, height);
  for (let row = 0; row < height; row++) {
    const start = (y + row) * surface.width + x;
    copy.words.set(surface.words.subarray(start, start + width), row * width);
  }
  return copy;
}
