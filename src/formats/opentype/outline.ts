// A glyph's outline as straight edges.
import type { Pen } from "./harfbuzz.js";

/** How far, in pixels, an edge may stray from its curve. */
const TOLERANCE = 0.02;
const MAX_STEPS = 64;
/** Far above any real glyph. They bound the time that one takes. */
const [MAX_EDGES, MAX_LENGTH] = [200_000, 20_000_000];

/** It is in pixels, with y downwards from the baseline. */
export class Outline implements Pen {
  /** From x, from y, to x and to y of each. */
  readonly edges: number[] = [];
  left = Number.POSITIVE_INFINITY;
  top = Number.POSITIVE_INFINITY;
  right = Number.NEGATIVE_INFINITY;
  bottom = Number.NEGATIVE_INFINITY;
  private length = 0;
  private x = 0;
  private y = 0;

  /** `scale` is the pixels in one of the font's units. */
  constructor(private readonly scale: number) {}

  get isTooComplex(): boolean {
    return this.edges.length >= 4 * MAX_EDGES || this.length > MAX_LENGTH;
  }

  moveTo(x: number, y: number): void {
    this.x = x;
    this.y = y;
  }

  lineTo(x: number, y: number): void {
    if (this.isTooComplex) return;
    const across = x * this.scale;
    const down = -y * this.scale;
    this.edges.push(this.x * this.scale, -this.y * this.scale, across, down);
    this.length += (Math.abs(x - this.x) + Math.abs(y - this.y)) * this.scale;
    this.left = Math.min(this.left, across);
    this.right = Math.max(this.right, across);
    this.top = Math.min(this.top, down);
    this.bottom = Math.max(this.bottom, down);
    this.moveTo(x, y);
  }

  quadraticTo(x1: number, y1: number, x: number, y: number): void {
    this.cubicTo((this.x + 2 * x1) / 3, (this.y + 2 * y1) / 3, (x + 2 * x1) / 3, (y + 2 * y1) / 3, x, y);
  }

  cubicTo(x1: number, y1: number, x2: number, y2: number, x3: number, y3: number): void {
    const { x: x0, y: y0 } = this;
    const bend = Math.max(
      Math.abs(x0 - 2 * x1 + x2) + Math.abs(y0 - 2 * y1 + y2),
      Math.abs(x1 - 2 * x2 + x3) + Math.abs(y1 - 2 * y2 + y3),
    );
    const steps = Math.min(Math.ceil(Math.sqrt((0.75 * bend * this.scale) / TOLERANCE)), MAX_STEPS);
    for (let step = 1; step < steps; step++) {
      const t = step / steps;
      const u = 1 - t;
      const [a, b, c, d] = [u * u * u, 3 * u * u * t, 3 * u * t * t, t * t * t];
      this.lineTo(a * x0 + b * x1 + c * x2 + d * x3, a * y0 + b * y1 + c * y2 + d * y3);
    }
    this.lineTo(x3, y3);
  }
}
