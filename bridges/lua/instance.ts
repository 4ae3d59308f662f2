// One Lua script's sandbox.

import { luaName } from "../../src/generate/spelling.js";
import { Binder } from "../../src/host/binder.js";
import type { Additions, Sandbox, ScriptLink } from "../../src/host/bridge.js";
import type { StackFrame } from "../../src/host/errors.js";
import { hurryCollection } from "../../src/host/runtime/crowds.js";
import { VersionedMap } from "../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { Reader, Value, Writer } from "../../src/host/values/values.js";
import type { Interface } from "../../src/spec/model.js";
import { ApiTables } from "./api.js";
import { Closure, LUA_FUNCTION } from "./binary/layout.js";
import { Calls } from "./calls.js";
import type { Borrowed } from "./debug/borrowed.js";
import type { LuaDebuggee } from "./debug/debuggee.js";
import { dialect } from "./dialect.js";
import { HandleObjects } from "./handles.js";
import { Lua } from "./parts.js";
import { loadPrelude, type Prelude } from "./prelude.js";
import { LuaEditor } from "./reload/editor.js";
import type { Lent } from "./reload/lent.js";
import type { Runtime } from "./runtime.js";
import { Role, Threads } from "./threads.js";
import { LuaValues } from "./values.js";
import { Waits } from "./waits.js";

export class LuaInstance implements Sandbox {
  readonly lua: Lua;
  readonly editor: LuaEditor | undefined;
  readonly debug: LuaDebuggee | undefined;
  private readonly threads: Threads;
  private readonly waits: Waits;
  private readonly calls: Calls;
  private readonly handles: HandleObjects;
  private readonly values: LuaValues;
  private readonly binder: Binder;
  private readonly api: ApiTables;
  private readonly prelude: Prelude;
  private readonly bound = new VersionedMap<Interface, true>();

  constructor(runtime: Runtime, link: ScriptLink, watch?: (borrowed: Borrowed) => LuaDebuggee) {
    const lua = new Lua(runtime);
    this.lua = lua;
    this.threads = new Threads(lua);
    this.waits = new Waits(lua, this.threads);
    this.calls = new Calls(lua, link, this.threads, this.waits, (error) => this.describe(error));
    this.handles = new HandleObjects(
      lua,
      (type) => this.api.pushHandleMetatable(type),
      (id) => link.handles.live.get(id)?.type,
    );
    this.values = new LuaValues(lua, this.calls, this.handles);
    const explain = (thread: number, message: string): string => this.api.explain(thread, message);
    this.binder = new Binder(link, this.values, dialect, { lua, runtime, explain });
    this.api = new ApiTables(lua, link, this.binder, this.waits);
    const lent: Lent = {
      lua,
      link,
      threads: this.threads,
      values: this.values,
      prelude: () => this.prelude,
      call: (...args) => this.callPrelude(...args),
      isInterface: (table) => this.api.isInterface(table),
    };
    this.editor = link.journal && new LuaEditor(lent, link.journal);
    this.prelude = runtime.uncounted(() => loadPrelude(lua, link, this.threads, this.waits, this.editor?.natives()));
    this.extend(link.interfaces);
    const entryValue = (name: keyof Prelude): number => lua.references.value(this.prelude[name]);
    const entry = (name: keyof Prelude): number => runtime.word(entryValue(name));
    this.debug = watch?.({ lua, link, threads: this.threads, editor: this.editor, entry, entryValue });
  }

  run(): void {
    this.calls.call(Role.TopLevel, this.prelude.run, [], []);
  }

  save(copy: Copy): void {
    const { lua, threads, waits, handles, values, api, bound, editor, debug } = this;
    for (const part of [lua, threads, waits, handles, values.lengths, api, bound, editor, debug])
      if (part) copy.add(part);
  }

  /** No time limit is running, so the collector, which could run the script's `__gc`, is held throughout. */
  extend(interfaces: readonly Interface[]): void {
    this.lua.runtime.uncounted(() => this.addInterfaces(interfaces, false));
  }

  private addInterfaces(interfaces: readonly Interface[], hasGrown: boolean): void {
    const { runtime, references, strings } = this.lua;
    for (const iface of interfaces) {
      if (this.bound.has(iface)) continue;
      this.bound.set(iface, true);
      runtime.pushCopy(runtime.scratch, references.value(this.prelude.add_interface));
      strings.push(iface.module ? iface.name : luaName(iface));
      this.api.pushInterface(iface);
      this.values.newBoolean(iface.module ?? false);
      this.values.newBoolean(hasGrown);
      runtime.holdCollector();
      runtime.api.lua_callk(runtime.scratch, 4, 0, 0, 0);
      runtime.releaseCollector();
    }
  }

  addMembers({ to }: Additions): void {
    if ("kind" in to) this.handles.renew(to);
    else {
      this.bound.delete(to);
      this.lua.runtime.uncounted(() => this.addInterfaces([to], true));
    }
  }

  release(reference: number): void {
    this.calls.release(reference);
  }

  /** Closures of the same code count as one, as in `timers.after(1, function() again() end)`. */
  sameFunction(a: number, b: number): boolean {
    const { runtime, references } = this.lua;
    const codeOf = (reference: number): number => {
      const object = references.object(reference);
      if (runtime.tag(references.value(reference)) !== LUA_FUNCTION) return object;
      return -(this.editor?.siteOf(object) ?? 0) || runtime.word(object + Closure.proto);
    };
    return codeOf(a) === codeOf(b);
  }

  forget(handle: number): void {
    this.handles.forget(handle);
  }

  location(): StackFrame | undefined {
    return this.lua.frames.location();
  }

  frames(): StackFrame[] {
    return this.lua.frames.running();
  }

  stateHandles(): number[] {
    return this.callPrelude("state_handles", [], (ids) => this.values.numbers(ids, Infinity)) as number[];
  }

  state(): unknown {
    return this.callPrelude("state_copy", [], (state) => {
      this.values.anyKeys = true;
      try {
        return this.binder.readers.readState(state);
      } finally {
        this.values.anyKeys = false;
      }
    });
  }

  evaluate(code: string): string {
    return this.callPrelude("evaluate", [() => this.values.newString(code)], (text) => this.lua.text(text)) as string;
  }

  waiting(): number {
    return this.waits.count();
  }

  memoryBytes(): number {
    return this.lua.runtime.u8.length;
  }

  /** All that it has is JavaScript objects and its own memory, which go when the host lets go of it. */
  dispose(): void {
    hurryCollection(this.lua.runtime.memory);
  }

  private describe(error: Value): string {
    const { runtime } = this.lua;
    const push = (): Value => runtime.pushCopy(runtime.scratch, error);
    return this.callPrelude("describe", [push], (text) => this.lua.text(text)) as string;
  }

  private callPrelude(name: keyof Prelude, params: Writer[], result?: Reader): unknown {
    return this.lua.runtime.uncounted(() => this.calls.call(Role.TopLevel, this.prelude[name], params, [], result));
  }
}
