// What the debugger's side needs of the rest of the bridge.
import type { ScriptLink } from "../../../src/host/bridge.js";
import type { Lua } from "../parts.js";
import type { Prelude } from "../prelude.js";
import type { LuaEditor } from "../reload/editor.js";
import type { Threads } from "../threads.js";

export interface Borrowed {
  readonly lua: Lua;
  readonly link: ScriptLink;
  readonly threads: Threads;
  readonly editor: LuaEditor | undefined;
  /** The address of one of the prelude's tables or functions. */
  entry(name: keyof Prelude): number;
  /** The same as a value. */
  entryValue(name: keyof Prelude): number;
}
