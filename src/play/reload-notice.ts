// The words for a reload, which the terminal and the page share.
import type { Outcome } from "../engine/create-host.js";

const MAX_NAMES = 5;

/** Such as "Reloaded main.lua: update, SPEED". The report's notes follow it. */
export function reloadHeadline({ name, error, report, isUnheard }: Outcome): string {
  if (error || isUnheard) return `Did not reload ${name}`;
  const changed = report?.changed ?? [];
  if (changed.length === 0) return `Reloaded ${name}`;
  const shown = changed.length > MAX_NAMES ? changed.slice(0, MAX_NAMES - 1) : changed;
  const rest = changed.length - shown.length;
  return `Reloaded ${name}: ${shown.join(", ")}${rest > 0 ? ` and ${rest} more` : ""}`;
}
