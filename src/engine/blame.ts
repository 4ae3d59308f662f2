// Faults that the engine finds in a callback while no script is running.
import type { Callback } from "../host/callback.js";
import type { Core } from "../host/core.js";
import { ScriptError } from "../host/errors.js";

/** Reports an error at the line that registered the callback. */
export function blame(core: Core, { registration }: Pick<Callback, "registration">, message: string): void {
  const { owner, location } = registration;
  core.errors.report(new ScriptError(message, owner.name, location && [owner.inGame(location)]));
}
