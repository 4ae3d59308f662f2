// What the instance lends to the editor's parts: above all, the way to the prelude.
import type { ScriptLink } from "../../../src/host/bridge.js";
import type { Reader, Writer } from "../../../src/host/values/values.js";
import type { Lua } from "../parts.js";
import type { Prelude } from "../prelude.js";
import type { Threads } from "../threads.js";
import type { LuaValues } from "../values.js";

export interface Lent {
  readonly lua: Lua;
  readonly link: ScriptLink;
  readonly threads: Threads;
  readonly values: LuaValues;
  prelude(): Prelude;
  call(name: keyof Prelude, params: Writer[], result?: Reader): unknown;
  isInterface(table: number): boolean;
}

/** As an argument for `call`. */
export function text({ strings }: Lua, value: string): Writer {
  return () => strings.push(value);
}

/** As an argument for `call`: the value behind a reference. */
export function held({ runtime, references }: Lua, reference: number): Writer {
  return () => runtime.pushCopy(runtime.scratch, references.value(reference));
}
