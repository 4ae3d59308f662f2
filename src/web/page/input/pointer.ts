// The mouse, a pen or a finger on the canvas. All are the game's mouse.
import type { InputEvent } from "../../../engine/input/input-event.js";

/** In the order of their bits in an event's `buttons`. */
const BUTTONS = ["left", "right", "middle"] as const;
const PIXELS_PER_WHEEL_STEP = 100;

export function listenToPointer(canvas: HTMLCanvasElement, send: (event: InputEvent) => void): void {
  let held = 0;
  // A second button comes as a move, not as a press, so each event is compared with the last.
  const follow = (event: PointerEvent): void => {
    if (!event.isPrimary) return;
    if (event.type === "pointerdown") canvas.setPointerCapture(event.pointerId);
    if (event.type !== "pointercancel") {
      const box = canvas.getBoundingClientRect();
      const x = Math.floor(((event.clientX - box.left) / box.width) * canvas.width);
      const y = Math.floor(((event.clientY - box.top) / box.height) * canvas.height);
      send({ type: "mouseMove", x, y });
    }
    BUTTONS.forEach((button, index) => {
      const bit = 1 << index;
      if ((event.buttons ^ held) & bit) send({ type: "mouseButton", button, down: (event.buttons & bit) !== 0 });
    });
    held = event.buttons;
  };
  for (const type of ["pointerdown", "pointermove", "pointerup", "pointercancel"] as const) {
    canvas.addEventListener(type, follow);
  }
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    if (event.ctrlKey) return; // Zoom.
    event.preventDefault();
    const inPixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL;
    send({ type: "mouseWheel", delta: inPixels ? event.deltaY / PIXELS_PER_WHEEL_STEP : Math.sign(event.deltaY) });
  });
}
