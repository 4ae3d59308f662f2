// A pad and buttons for a screen with no keyboard. They press keys, so a game needs no code for them.
import type { Key } from "../../../engine/generated/api.js";
import type { InputEvent } from "../../../engine/input/input-event.js";
import type { Direction, TouchButton, TouchSettings } from "../../../engine/page-settings.js";
import { byId, element } from "../dom.js";

/** As a share of the pad's radius. */
const DEAD_ZONE = 0.2;
/** The sine of 22.5 degrees, which gives eight equal directions. */
const DIAGONAL = 0.383;

export class TouchControls {
  private readonly pad = byId("pad");
  private settings: TouchSettings = { pad: {}, buttons: [] };
  /** By control, as two of them can press one key. */
  private readonly held = new Map<HTMLElement, readonly Key[]>();

  constructor(private readonly send: (event: InputEvent) => void) {
    this.attach(this.pad, (event) => {
      const pulled = event ? directions(this.pad.getBoundingClientRect(), event) : [];
      this.pad.dataset.pulled = pulled.join(" ");
      return pulled.flatMap((direction) => this.settings.pad[direction] ?? []);
    });
  }

  show(settings: TouchSettings): void {
    if (JSON.stringify(settings) === JSON.stringify(this.settings)) return;
    for (const control of this.held.keys()) this.hold(control, []);
    this.held.clear();
    this.settings = settings;
    const offered = Object.keys(settings.pad);
    this.pad.dataset.offered = offered.join(" ");
    this.pad.hidden = offered.length === 0;
    // The first is the nearest to the thumb, which is at the bottom.
    const [first, ...others] = settings.buttons;
    byId("thumbs").replaceChildren(...(first ? [...others, first] : []).map((button) => this.makeButton(button)));
    byId("touch").hidden = offered.length === 0 && !first;
  }

  private makeButton({ key, label }: TouchButton): HTMLElement {
    const button = element("div", "thumb", label);
    button.dataset.key = key;
    this.attach(button, (event) => (event ? [key] : []));
    return button;
  }

  /** `keysAt` gets no event when the finger has gone. */
  private attach(control: HTMLElement, keysAt: (event?: PointerEvent) => Key[]): void {
    control.addEventListener("pointerdown", (event) => {
      event.preventDefault();
      control.setPointerCapture(event.pointerId);
      this.hold(control, keysAt(event));
    });
    control.addEventListener("pointermove", (event) => {
      if (control.hasPointerCapture(event.pointerId)) this.hold(control, keysAt(event));
    });
    for (const type of ["pointerup", "pointercancel"])
      control.addEventListener(type, () => this.hold(control, keysAt()));
    control.addEventListener("contextmenu", (event) => event.preventDefault());
  }

  private hold(control: HTMLElement, keys: readonly Key[]): void {
    const before = new Set([...this.held.values()].flat());
    const after = new Set([...this.held.set(control, keys).values()].flat());
    for (const key of before) if (!after.has(key)) this.send({ type: "key", key, down: false });
    for (const key of after) if (!before.has(key)) this.send({ type: "key", key, down: true });
    control.classList.toggle("held", keys.length > 0);
  }
}

function directions(box: DOMRect, { clientX, clientY }: PointerEvent): Direction[] {
  const x = ((clientX - box.left) / box.width) * 2 - 1;
  const y = ((clientY - box.top) / box.height) * 2 - 1;
  const distance = Math.hypot(x, y);
  if (distance < DEAD_ZONE) return [];
  const pulls = { left: -x, right: x, up: -y, down: y };
  return Object.entries(pulls).flatMap(([way, pull]) => (pull / distance > DIAGONAL ? (way as Direction) : []));
}
