// What a reload or the prompt needs of an instance.
import type { ScriptLink } from "../../../src/host/bridge.js";
import type { Api } from "../api.js";
import type { Calls } from "../calls.js";
import type { Errors } from "../errors.js";
import type { ModuleList } from "../module-list.js";
import type { Loader } from "../modules.js";
import type { Prelude } from "../prelude.js";
import type { Reading } from "../read.js";
import type { State } from "../state.js";
import type { Memory } from "../strings.js";
import type { Waits } from "../waits.js";

export interface Machine extends Memory {
  readonly link: ScriptLink;
  readonly values: Reading;
  readonly modules: ModuleList;
  readonly errors: Pick<Errors, "uncaught">;
  readonly prelude: Pick<Prelude, "member" | "call" | "invoke" | "evaluate">;
  readonly waits: Pick<Waits, "follow">;
  readonly calls: Pick<Calls, "entered">;
  readonly scriptState: State;
  readonly api: Pick<Api, "owns">;
  readonly loader: Loader;
}
