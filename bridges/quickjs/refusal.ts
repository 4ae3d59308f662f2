import type { StackFrame } from "../../src/host/errors.js";
import type { ERROR_CLASS } from "./binary/layout.js";

/** A complete message of the bridge's own, to be raised in the script. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly kind: keyof typeof ERROR_CLASS | "error" = "type",
    /** Where the fault is, if that is not where the script is running. */
    readonly place?: StackFrame,
  ) {
    super(message);
  }
}
