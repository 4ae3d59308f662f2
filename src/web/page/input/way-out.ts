// Tab is the game's key, so a keyboard needs another way to the page's buttons, and out of a frame around the page.
import { addAction } from "../actions.js";
import { byId } from "../dom.js";
import { showHint } from "../hints.js";

const HINT = "Tab is a key of the game. Alt+Q leaves the game.";
const HINT_MS = 5000;

/** The game has the keys while nothing has the focus. */
export function offerWayOut(): void {
  const door = addAction("door", () => (document.activeElement === door ? door.blur() : door.focus()));
  let hideHint: (() => void) | undefined;
  addEventListener("keydown", (event) => {
    const { code, target, altKey, ctrlKey, metaKey } = event;
    if (code === "Escape" && target instanceof HTMLButtonElement) {
      event.preventDefault();
      target.blur();
    }
    if (code !== "Tab" || altKey || ctrlKey || metaKey) hideHint?.();
    else if (target === document.body) hideHint ??= showHint(HINT, HINT_MS);
  });
  // The touch controls take no focus, and so would not take it away.
  byId("touch").addEventListener("pointerdown", () => door.blur());
}
