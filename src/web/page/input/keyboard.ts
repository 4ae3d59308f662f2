// Keys, by their place on the keyboard, and the text that they type.
import type { Key } from "../../../engine/generated/api.js";
import type { InputEvent } from "../../../engine/input/input-event.js";
import { isTyping } from "../dom.js";
import { keyFor } from "./keys.js";

/** The game hears these, and the browser still acts on them. */
const SHARED_KEYS = /^(f\d+|escape|shift|control|alt)$/;

/** Gives the function that makes it tell again what is held, for an engine that has forgotten. */
export function listenToKeyboard(send: (event: InputEvent) => void, releaseAll: () => void): () => void {
  /** By code, as two places can be one key: there are two Shifts. */
  const held = new Map<string, Key>();
  const letGo = (): void => {
    held.clear();
    releaseAll();
  };

  addEventListener("keydown", (event) => {
    const { code, target } = event;
    const key = keyFor(code);
    const pressesButton = target instanceof HTMLButtonElement && (key === "space" || key === "enter");
    const movesFocus = key === "tab" && target !== document.body;
    if (event.defaultPrevented || isTyping(event) || pressesButton || movesFocus || (event.metaKey && key !== "meta"))
      return;
    if (key && !(event.repeat && held.has(code))) {
      held.set(code, key);
      send({ type: "key", key, down: true });
    }
    if ((event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph")) return;
    if (key && !SHARED_KEYS.test(key)) event.preventDefault();
    if ([...event.key].length === 1 && event.key.isWellFormed()) send({ type: "text", text: event.key });
  });

  addEventListener("keyup", ({ code }) => {
    const key = held.get(code);
    held.delete(code);
    // macOS sends no keyup for a key that is let go while Command is held.
    if (key === "meta") letGo();
    else if (key && ![...held.values()].includes(key)) send({ type: "key", key, down: false });
  });
  addEventListener("blur", letGo);

  return () => {
    for (const key of held.values()) send({ type: "key", key, down: true });
  };
}
