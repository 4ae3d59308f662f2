// The entities' boxes, on a canvas of their own over the game's.
import type { BoxesInView } from "../protocol.js";
import { addAction } from "./actions.js";
import { byId } from "./dom.js";
import { recall, remember } from "./remembered.js";
import type { Send } from "./stage.js";

const COLOURS = { plain: "#4dff9d", marked: "#ffb454", shade: "#000000b0", label: "#ffffff" };
/** More boxes than this have no ids beside them, but for the marked ones. */
const MAX_LABELLED = 40;
/** In the page's pixels. */
const LABEL_SIZE = 11;
const CROSS_ARM = 4;
const NUMBERS_PER_BOX = 5;

type Box = [id: number, left: number, right: number, top: number, bottom: number];

export class EntityBoxes {
  private readonly canvas = byId<HTMLCanvasElement>("entity-boxes");
  private readonly screen = byId<HTMLCanvasElement>("screen");
  private readonly context = this.canvas.getContext("2d") as CanvasRenderingContext2D;
  private readonly button: HTMLButtonElement;
  private isOn = recall("boxes", false);
  private views: readonly BoxesInView[] = [];
  private expected: readonly BoxesInView[] = [];
  private marked: ReadonlySet<number> = new Set();

  constructor(private readonly send: Send) {
    this.button = addAction("boxes", () => {
      this.isOn = !this.isOn;
      remember("boxes", this.isOn);
      this.connect();
    });
    new ResizeObserver(() => this.draw()).observe(this.screen);
  }

  connect(): void {
    this.button.ariaPressed = String(this.isOn);
    this.canvas.hidden = !this.isOn;
    this.expect([]);
    this.showExpected();
    this.send({ type: "boxes", shown: this.isOn });
  }

  /** They come just before their picture, and must not show over the one before it. */
  expect(views: readonly BoxesInView[]): void {
    this.expected = views;
  }

  showExpected(): void {
    this.views = this.expected;
    this.draw();
  }

  /** These entities stand out. */
  mark(ids: ReadonlySet<number>): void {
    const isSame = ids.size === this.marked.size && [...ids].every((id) => this.marked.has(id));
    this.marked = ids;
    if (!isSame) this.draw();
  }

  private draw(): void {
    const { canvas, screen, context } = this;
    if (!this.isOn) return;
    const { width, height } = screen.style;
    Object.assign(canvas.style, { width, height });
    const [columns = 0, rows = 0] = [width, height].map((side) =>
      Math.round(Number.parseFloat(side) * devicePixelRatio),
    );
    if (canvas.width !== columns || canvas.height !== rows) Object.assign(canvas, { width: columns, height: rows });
    context.clearRect(0, 0, columns, rows);
    context.font = `600 ${LABEL_SIZE * devicePixelRatio}px system-ui, sans-serif`;
    for (const view of this.views) this.drawView(view, (pixels) => Math.round((pixels * columns) / screen.width));
  }

  private drawView({ clip, boxes, more }: BoxesInView, scaled: (pixels: number) => number): void {
    const { context } = this;
    const [left, top, bottom] = [scaled(clip.left), scaled(clip.top), scaled(clip.bottom)];
    const all: Box[] = [];
    for (let at = 0; at < boxes.length; at += NUMBERS_PER_BOX) {
      all.push(boxes.slice(at, at + NUMBERS_PER_BOX).map((each, index) => (index ? scaled(each) : each)) as Box);
    }
    const marked = all.filter(([id]) => this.marked.has(id));
    const line = Math.max(Math.round(devicePixelRatio), 1);
    context.save();
    context.beginPath();
    context.rect(left, top, scaled(clip.right) - left, bottom - top);
    context.clip();
    // The dark line inside shows on a light picture.
    this.outline(all, 2 * line, COLOURS.shade);
    this.outline(all, line, COLOURS.plain);
    this.outline(marked, 2 * line, COLOURS.marked);
    for (const [id, x, , y] of all.length > MAX_LABELLED ? marked : all) {
      const colour = this.marked.has(id) ? COLOURS.marked : COLOURS.label;
      this.label(String(id), Math.max(x, left), Math.max(y - 3 * line, top + LABEL_SIZE * line), colour);
    }
    if (more > 0) this.label(`${more} more have no box`, left + 4 * line, bottom - 4 * line, COLOURS.marked);
    context.restore();
  }

  /** Just inside each box. One with no size gets a cross. */
  private outline(boxes: readonly Box[], line: number, colour: string): void {
    const { context } = this;
    const arm = CROSS_ARM * devicePixelRatio;
    Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: line });
    for (const [, left, right, top, bottom] of boxes) {
      const [width, height] = [right - left, bottom - top];
      if (width === 0 && height === 0) {
        context.fillRect(left - arm, top, 2 * arm + line, line);
        context.fillRect(left, top - arm, line, 2 * arm + line);
      } else if (Math.min(width, height) <= 2 * line) context.fillRect(left, top, width || line, height || line);
      else context.strokeRect(left + line / 2, top + line / 2, width - line, height - line);
    }
  }

  private label(text: string, x: number, y: number, colour: string): void {
    const { context } = this;
    Object.assign(context, {
      fillStyle: colour,
      strokeStyle: "#000",
      lineWidth: 3 * devicePixelRatio,
      lineJoin: "round",
    });
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }
}
