// What one script sets off in another is counted apart, so that it cannot have that script stopped for a full frame.
import type { Core } from "../host/core.js";
import { ScriptError } from "../host/errors.js";
import type { Owner } from "../host/owner.js";

/** Whether the listener can take more of this sender in this frame. The first refusal is the sender's error. */
export function hears(core: Core, listener: Owner, sender: Owner, what: "events" | "overlaps"): boolean {
  const usage = listener.usageFor(sender);
  if (usage.excess === undefined) return true;
  if (usage.isReported) return false;
  usage.isReported = true;
  const problem = `${listener.name} missed ${what} of ${sender.name}, since they took it past its limit of ${usage.excess}`;
  const cure = what === "events" ? "Send fewer in one frame" : "Spawn fewer entities in one place";
  core.errors.report(new ScriptError(`${problem}. ${cure}.`, sender.name, [sender.inGame(undefined)]));
  return false;
}
