// A line of advice over the game, for a player who may be stuck.
import { byId, element } from "./dom.js";

/** Gives the function that takes it away, if its time has not. */
export function showHint(text: string, ms?: number): () => void {
  const hint = element("div", "notice", text);
  byId("notices").append(hint);
  if (ms !== undefined) setTimeout(() => hint.remove(), ms);
  return () => hint.remove();
}
