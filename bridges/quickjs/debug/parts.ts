// All of an instance that a debugger uses.

import type { Api } from "../api.js";
import type { Calls } from "../calls.js";
import type { Errors } from "../errors.js";
import type { Frames } from "../frames.js";
import type { Prelude } from "../prelude.js";
import type { Machine } from "../reload/machine.js";
import type { Waits } from "../waits.js";

export interface Parts extends Machine {
  readonly api: Api;
  readonly stack: Frames;
  readonly errors: Errors;
  readonly prelude: Prelude;
  readonly waits: Waits;
  readonly calls: Calls;
}
