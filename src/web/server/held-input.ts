// Brings a game that has moved in time up to date with the player's hands.
import type { Input } from "../../engine/input/input.js";
import { controlOf, type Viewer } from "../feed/viewer.js";

/** A key that is held both then and now stays held, so the game sees no new press of it. */
export function retellHeld(input: Input, viewers: Iterable<Viewer>): void {
  const holding = [...viewers].flatMap((viewer) => viewer.holding);
  const controls = new Set(holding.map(controlOf));
  for (const release of input.releases()) if (!controls.has(controlOf(release))) input.send(release);
  for (const event of holding) input.send(event);
}
