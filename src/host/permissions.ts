// Which slots a script may call.
import { ROOT_INTERFACE } from "../spec/model.js";
import { snakeCase } from "../spec/names.js";
import type { Slot } from "./call-table.js";

/** Closed to a script unless its permissions name them. */
const PRIVILEGED = ["plugins"];
/** In a list of permissions: every interface that is not privileged. */
export const EVERY_INTERFACE = "*";

/** `engine` itself is always open, and so are the members of a handle that the script was given. */
export function permittedSlot(slot: Slot, script: string, permissions: readonly string[] = [EVERY_INTERFACE]): Slot {
  const { fn } = slot;
  const needed = snakeCase(fn.module ?? fn.owner);
  const granted = (name: string): boolean =>
    name === EVERY_INTERFACE ? !PRIVILEGED.includes(needed) : snakeCase(name) === needed;
  if (fn.self || fn.owner === ROOT_INTERFACE || permissions.some(granted)) return slot;
  const refuse = (): never => {
    throw new Error(`${script} lacks the permission "${needed}". The game can grant it under permissions.`);
  };
  return { fn, call: refuse, code: refuse };
}
