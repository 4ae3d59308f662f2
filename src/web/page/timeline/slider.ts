// The timeline's slider, with a mark for each reload and error.
import type { TimelineReport } from "../../protocol.js";
import { addShortcut } from "../actions.js";
import { byId, element, rowsIn } from "../dom.js";
import type { Send } from "../stage.js";

interface Mark {
  readonly kind: "reload" | "error" | "from";
  readonly frame: number;
}

const DIRECTIONS: Record<string, number> = {
  ArrowLeft: -1,
  ArrowDown: -1,
  PageDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageUp: 1,
};

export class Slider {
  private readonly track = byId("track");
  private readonly input = byId<HTMLInputElement>("position");
  private isDragged = false;
  private readonly showMarks = rowsIn<Mark>(byId("marks"), () => {
    const root = element("span");
    const show = ({ kind, frame }: Mark): void => {
      root.className = kind;
      root.style.setProperty("--at", this.fractionOf(frame));
    };
    return { root, show };
  });

  /** `second` gives how many frames one has. */
  constructor(
    private readonly send: Send,
    private readonly second: () => number,
  ) {
    const { input } = this;
    input.addEventListener("input", () => {
      this.track.style.setProperty("--at", this.fractionOf(input.valueAsNumber));
      // The game may have run on a little since the last report.
      send({ type: "seek", frame: input.value === input.max ? Number.MAX_SAFE_INTEGER : input.valueAsNumber });
    });
    input.addEventListener("keydown", (event) => this.onKey(event));
    input.addEventListener("pointerdown", ({ button }) => {
      if (button !== 0) return;
      this.isDragged = true;
      send({ type: "pause", paused: true });
    });
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => this.endDrag());
    addShortcut("KeyT", () => input.focus());
  }

  /** Gives the arrow keys back to the game. */
  blur(): void {
    this.input.blur();
  }

  /** `where` is the position in words. */
  show({ first, end, at, from, reloads, errors }: TimelineReport, where: string): void {
    const { input } = this;
    input.ariaValueText = where;
    // The scale must not move under the pointer.
    if (!this.isDragged) {
      Object.assign(input, { min: first, max: end, value: at, disabled: first === end });
      this.track.style.setProperty("--at", this.fractionOf(at));
    }
    this.showMarks([
      ...reloads.map((frame) => ({ kind: "reload", frame }) as const),
      ...errors.map((frame) => ({ kind: "error", frame }) as const),
      ...(from === undefined || from === at ? [] : [{ kind: "from", frame: from } as const]),
    ]);
  }

  private fractionOf(frame: number): string {
    const [min, max] = [Number(this.input.min), Number(this.input.max)];
    return String(max > min ? Math.min((frame - min) / (max - min), 1) : 1);
  }

  private endDrag(): void {
    if (this.isDragged) this.blur();
    this.isDragged = false;
  }

  /** Steps are sent as steps, since a report that is on its way would put the slider's own value back. */
  private onKey(event: KeyboardEvent): void {
    const { key, shiftKey, altKey, ctrlKey, metaKey } = event;
    if (altKey || ctrlKey || metaKey) return;
    const direction = DIRECTIONS[key];
    const stride = shiftKey || key.startsWith("Page") ? Math.round(this.second()) : 1;
    if (direction) this.send({ type: "skip", frames: direction * stride });
    else if (key === "Home") this.send({ type: "seek", frame: 0 });
    else if (key === "End") this.send({ type: "seek", frame: Number.MAX_SAFE_INTEGER });
    else if (key === "Escape") this.blur();
    else return;
    event.preventDefault();
  }
}
