// A pad and buttons for a screen with no keyboard. They press keys, so a game needs no code for them.
import type { Key } from "../../../engine/generated/api.js";
import type { InputEvent } from "../../../engine/input/input-event.js";
import { byId } from "../dom.js";

/** As a share of the pad's radius. */
const DEAD_ZONE = 0.2;
/** The sine of 22.5 degrees, which gives eight equal directions. */
const DIAGONAL = 0.383;

export function listenToTouchControls(send: (event: InputEvent) => void): void {
  const attach = (control: HTMLElement, keysAt: (event: PointerEvent) => Key[]): void => {
    let held: Key[] = [];
    const hold = (keys: Key[]): void => {
      for (const key of held) if (!keys.includes(key)) send({ type: "key", key, down: false });
      for (const key of keys) if (!held.includes(key)) send({ type: "key", key, down: true });
      held = keys;
      control.dataset.held = keys.join(" ");
    };
    control.addEventListener("pointerdown", (event) => {
      event.preventDefault();
      control.setPointerCapture(event.pointerId);
      hold(keysAt(event));
    });
    control.addEventListener("pointermove", (event) => {
      if (control.hasPointerCapture(event.pointerId)) hold(keysAt(event));
    });
    for (const type of ["pointerup", "pointercancel"]) control.addEventListener(type, () => hold([]));
    control.addEventListener("contextmenu", (event) => event.preventDefault());
  };

  const pad = byId("pad");
  attach(pad, (event) => directions(pad.getBoundingClientRect(), event));
  for (const button of byId("touch").querySelectorAll<HTMLElement>("[data-key]")) {
    attach(button, () => [button.dataset.key as Key]);
  }
}

function directions(box: DOMRect, { clientX, clientY }: PointerEvent): Key[] {
  const x = ((clientX - box.left) / box.width) * 2 - 1;
  const y = ((clientY - box.top) / box.height) * 2 - 1;
  const distance = Math.hypot(x, y);
  if (distance < DEAD_ZONE) return [];
  const pulls = { left: -x, right: x, up: -y, down: y };
  return Object.entries(pulls).flatMap(([key, pull]) => (pull / distance > DIAGONAL ? (key as Key) : []));
}
