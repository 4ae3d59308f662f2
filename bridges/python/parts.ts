// The parts of one instance that its modules, classes and requests all work with.
import type { ScriptLink } from "../../src/host/bridge.js";
import type { Functions } from "./functions.js";
import type { Objects } from "./objects.js";
import type { Prelude } from "./prelude.js";
import type { Tables } from "./tables.js";
import type { PythonValues } from "./values.js";

export interface Parts {
  readonly link: ScriptLink;
  readonly objects: Objects;
  readonly values: PythonValues;
  readonly prelude: Prelude;
  readonly tables: Tables;
  readonly functions: Functions;
}
