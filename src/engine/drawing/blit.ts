// Draws one surface on another.
import type { BitmapOptions } from "../generated/api.js";
import { sineOfTurns } from "../sine.js";
import type { Canvas } from "./canvas.js";
import { blend, multiply, OPAQUE, toPixel, WHITE } from "./color.js";
import type { Area } from "./surface.js";

/** The tint that changes nothing: opaque white. */
const NO_TINT = -1;

/** As the defaults in api-spec/drawing.idl. */
export const PLAIN_STYLE: BitmapOptions = {
  scale: 1,
  scaleX: 1,
  scaleY: 1,
  flipX: false,
  flipY: false,
  angle: 0,
  alpha: 1,
  tint: WHITE,
};

/** `source` must be on another surface than the canvas. */
export function blit(canvas: Canvas, source: Area, x: number, y: number): void {
  if (canvas.zoom === 1) copy(canvas, source, canvas.column(x), canvas.row(y));
  else new Styled(source, PLAIN_STYLE).draw(canvas, x, y);
}

function copy(canvas: Canvas, source: Area, column: number, row: number): void {
  const isNear = column > canvas.left - source.width && row > canvas.top - source.height;
  if (!(isNear && column < canvas.right && row < canvas.bottom)) return;
  const left = Math.max(column | 0, canvas.left);
  const top = Math.max(row | 0, canvas.top);
  const width = Math.min((column | 0) + source.width, canvas.right) - left;
  const height = Math.min((row | 0) + source.height, canvas.bottom) - top;
  if (width <= 0 || height <= 0) return;
  canvas.work += width * height;

  const { surface } = source;
  let to = top * canvas.surface.width + left;
  let from = (source.y + top - (row | 0)) * surface.width + source.x + left - (column | 0);
  const { otherBlend } = canvas;
  if (!otherBlend && canvas.screen?.blendFrom(surface, to, from, width, height)) return;
  const under = canvas.surface.words;
  const over = surface.words;
  for (let rows = height; rows > 0; rows--, to += canvas.surface.width, from += surface.width) {
    if (otherBlend)
      for (let i = 0; i < width; i++) under[to + i] = otherBlend(under[to + i] as number, over[from + i] as number);
    else for (let i = 0; i < width; i++) under[to + i] = blend(under[to + i] as number, over[from + i] as number);
  }
}

/** `BitmapOptions`, worked out once for any number of positions. */
export class Styled {
  private readonly scaleX: number;
  private readonly scaleY: number;
  private readonly isTurned: boolean;
  private readonly sine: number;
  private readonly cosine: number;
  private readonly tint: number;
  private readonly fill: number | undefined;
  /** As it is drawn, before it is turned. Under a zoom, that depends on its place. */
  private width = 0;
  private height = 0;
  /** Source pixels for each drawn pixel. Negative when flipped. */
  private stepX = 0;
  private stepY = 0;

  constructor(
    private readonly source: Area,
    private readonly options: BitmapOptions,
  ) {
    this.scaleX = options.scale * options.scaleX;
    this.scaleY = options.scale * options.scaleY;
    if (this.scaleX < 0 || this.scaleY < 0)
      throw new RangeError("a scale cannot be negative. Flip the bitmap to mirror it.");
    const turns = options.angle / (2 * Math.PI);
    this.isTurned = turns !== 0;
    this.sine = turns === 0 ? 0 : sineOfTurns(turns);
    this.cosine = turns === 0 ? 1 : sineOfTurns(turns + 0.25);
    this.tint = toPixel(options.tint, options.alpha);
    this.fill = options.fill === undefined ? undefined : toPixel(options.fill, 0);
  }

  draw(canvas: Canvas, x: number, y: number): void {
    const { source, options, sine, cosine } = this;
    this.fit(canvas, x, y);
    const { width, height, stepX, stepY } = this;
    let [left, top] = [canvas.column(x), canvas.row(y)];
    if (options.originX !== undefined || options.originY !== undefined) {
      // From the origin to the centre.
      const across = (source.width / 2 - (options.originX ?? 0)) / stepX;
      const down = (source.height / 2 - (options.originY ?? 0)) / stepY;
      const toLeft = across * cosine - down * sine - width / 2;
      const toTop = across * sine + down * cosine - height / 2;
      left += this.isTurned ? toLeft : Math.round(toLeft);
      top += this.isTurned ? toTop : Math.round(toTop);
    }
    const keepsShape = stepX === 1 && stepY === 1 && !this.isTurned;
    if (keepsShape && this.tint === NO_TINT && this.fill === undefined) copy(canvas, source, left, top);
    else this.sample(canvas, left + width / 2, top + height / 2);
  }

  private fit(canvas: Canvas, x: number, y: number): void {
    const { source, options } = this;
    const [width, height] = [source.width * this.scaleX, source.height * this.scaleY];
    this.width = canvas.zoom === 1 ? Math.round(width) : canvas.span(x, width);
    this.height = canvas.zoom === 1 ? Math.round(height) : canvas.span(y, height);
    this.stepX = (options.flipX ? -source.width : source.width) / this.width;
    this.stepY = (options.flipY ? -source.height : source.height) / this.height;
  }

  /** Takes each pixel that the turned box may cover back into the source. */
  private sample(canvas: Canvas, centreX: number, centreY: number): void {
    const { source, sine, cosine, stepX, stepY, tint, fill } = this;
    const { otherBlend } = canvas;
    const reachX = (Math.abs(cosine) * this.width + Math.abs(sine) * this.height) / 2;
    const reachY = (Math.abs(sine) * this.width + Math.abs(cosine) * this.height) / 2;
    const left = Math.max(Math.floor(centreX - reachX), canvas.left);
    const right = Math.min(Math.ceil(centreX + reachX), canvas.right);
    const top = Math.max(Math.floor(centreY - reachY), canvas.top);
    const bottom = Math.min(Math.ceil(centreY + reachY), canvas.bottom);
    if (!(left < right && top < bottom)) return;
    canvas.work += ((right - left) * (bottom - top)) | 0;

    const { words: under, width: underWidth } = canvas.surface;
    const { words: over, width: overWidth } = source.surface;
    const { width, height } = source;
    const corner = source.y * overWidth + source.x;
    for (let row = top | 0; row < bottom; row++) {
      const down = row + 0.5 - centreY;
      for (let column = left | 0; column < right; column++) {
        const across = column + 0.5 - centreX;
        const u = (across * cosine + down * sine) * stepX + width / 2;
        const v = (down * cosine - across * sine) * stepY + height / 2;
        if (!(u >= 0 && u < width && v >= 0 && v < height)) continue;
        let pixel = over[corner + (v | 0) * overWidth + (u | 0)] as number;
        if (pixel >>> 24 === 0) continue;
        if (fill !== undefined) pixel = (pixel & OPAQUE) | fill;
        if (tint !== NO_TINT) pixel = multiply(pixel, tint);
        const at = row * underWidth + column;
        under[at] = otherBlend ? otherBlend(under[at] as number, pixel) : blend(under[at] as number, pixel);
      }
    }
  }
}
