// The bar under the game: pause and step, the slider, and the button that saves a recording.
import type { Inspection, Problem, TimelineReport } from "../../protocol.js";
import { addAction, onPress } from "../actions.js";
import { byId, element, setText } from "../dom.js";
import type { Send } from "../stage.js";
import { Slider } from "./slider.js";

export class TimelineBar {
  stepsPerSecond = 1;
  private readonly slider: Slider;
  private readonly pause: HTMLButtonElement;
  private readonly stepBack: HTMLButtonElement;
  private readonly record: HTMLButtonElement;
  private paused = false;

  constructor(private readonly send: Send) {
    this.slider = new Slider(send, () => this.stepsPerSecond);
    this.pause = addAction("pause", () => {
      if (this.paused) this.slider.blur();
      send({ type: "pause", paused: !this.paused });
    });
    addAction("step", () => send({ type: "step" }));
    this.stepBack = addAction("step-back", () => send({ type: "skip", frames: -1 }));
    this.record = addAction("record", () => send({ type: "record" }));
  }

  actionsFor({ frameBefore }: Problem): HTMLElement[] {
    if (frameBefore === undefined) return [];
    const button = element("button", "go-before", "Go to the frame before");
    onPress(button, () => this.send({ type: "seek", frame: frameBefore }));
    return [button];
  }

  show({ frame, paused, timeline }: Inspection): void {
    this.paused = paused;
    this.pause.classList.toggle("is-on", paused);
    const label = paused ? "Play on from here" : "Pause";
    Object.assign(this.pause, { ariaLabel: label, title: `${label} (Alt+P)` });
    for (const part of [this.stepBack, this.record, byId("track")]) part.hidden = !timeline;
    const where = `frame ${frame.toLocaleString("en")}`;
    setText(byId("frame"), where);
    const hint = timeline ? this.hintFor(timeline, paused) : "";
    setText(byId("hint"), hint);
    byId("hint").title = hint;
    if (!timeline) return;
    this.slider.show(timeline, where);
    this.record.ariaBusy = String(timeline.recorded !== undefined);
  }

  private hintFor({ first, end, at, from, refusal, recorded }: TimelineReport, paused: boolean): string {
    const seconds = (frames: number): string => `${(frames / this.stepsPerSecond).toFixed(1)} s`;
    if (recorded !== undefined) return `Making a recording: ${Math.floor(recorded * 100)}%`;
    if (refusal !== undefined) return `No history. ${refusal}`;
    if (from === undefined) return `Drag to rewind up to ${Math.floor((end - first) / this.stepsPerSecond)} s`;
    if (!paused) return "Playing your input on the new code";
    if (from !== at) return `Edit again to replay from frame ${from.toLocaleString("en")}`;
    return `${seconds(end - at)} back. Edit to replay from here`;
  }
}
