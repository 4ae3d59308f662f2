// The canvas: the game's pixels, as large as fits.
import { byId } from "./dom.js";

/** A whole scale keeps every pixel the same size. It is given up only if it would fill less than this. */
const MIN_FILL = { coarseDisplay: 0.65, fineDisplay: 0.9 };

export class Screen {
  readonly canvas = byId<HTMLCanvasElement>("screen");
  private readonly context = this.canvas.getContext("2d", { alpha: false }) as CanvasRenderingContext2D;
  private readonly space = byId("space");

  constructor() {
    new ResizeObserver(() => this.fit()).observe(this.space);
  }

  resize(width: number, height: number): void {
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    this.canvas.hidden = false;
    this.fit();
  }

  draw({ buffer, byteOffset, length }: Uint8Array<ArrayBuffer>): void {
    const { width, height } = this.canvas;
    if (length !== width * height * 4) return; // From before a change of size.
    this.context.putImageData(new ImageData(new Uint8ClampedArray(buffer, byteOffset, length), width, height), 0, 0);
  }

  private fit(): void {
    const { width, height, style } = this.canvas;
    const most = Math.min(this.space.clientWidth / width, this.space.clientHeight / height) * devicePixelRatio;
    const whole = Math.floor(most);
    const fill = devicePixelRatio >= 2 ? MIN_FILL.fineDisplay : MIN_FILL.coarseDisplay;
    const scale = (whole >= most * fill ? whole : most) / devicePixelRatio;
    style.width = `${width * scale}px`;
    style.height = `${height * scale}px`;
  }
}
