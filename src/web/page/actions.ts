// The buttons of the bars. Each has a shortcut with Alt, since every plain key belongs to the game.
import { byId } from "./dom.js";

/** The button's `data-shortcut` is the key's code. */
export function addAction(id: string, act: () => void): HTMLButtonElement {
  const button = byId<HTMLButtonElement>(id);
  onPress(button, act);
  addShortcut(button.dataset.shortcut as string, () => button.click());
  return button;
}

export function onPress(button: HTMLElement, act: () => void): void {
  button.addEventListener("click", (event) => {
    // After a click, Space must go to the game and not press the button again.
    if (event.detail > 0) button.blur();
    act();
  });
}

export function addShortcut(code: string, act: () => void): void {
  const listener = (event: KeyboardEvent): void => {
    if (event.code !== code || !event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    act();
  };
  addEventListener("keydown", listener, { capture: true });
}
