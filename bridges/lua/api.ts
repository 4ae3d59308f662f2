// The call table as Lua values: a table for each interface and class, and a metatable for each handle type.
import { luaName } from "../../src/generate/spelling.js";
import type { Binder } from "../../src/host/binder.js";
import type { ScriptLink } from "../../src/host/bridge.js";
import { VersionedMap } from "../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../src/host/state/copy.js";
import { quote } from "../../src/host/values/bad-value.js";
import { allMembers, lineage, relatedHandles } from "../../src/spec/lineage.js";
import { type Fn, type HandleType, type Interface, ROOT_INTERFACE } from "../../src/spec/model.js";
import { constantCase } from "../../src/spec/names.js";
import { didYouMean } from "../../src/spec/suggest.js";
import { FALSE, SLOT, TABLE, TRUE, USERDATA } from "./binary/layout.js";
import { Members, type Owner, withoutReceiver } from "./members.js";
import type { Native } from "./natives.js";
import type { Lua } from "./parts.js";
import type { Waits } from "./waits.js";

/** Each method pushes its table on the scratch stack. */
export class ApiTables {
  private readonly pointers = new VersionedMap<Fn, number>();
  private readonly interfaceTables = new VersionedMap<number, Interface>();

  constructor(
    private readonly lua: Lua,
    private readonly link: ScriptLink,
    private readonly binder: Binder,
    private readonly waits: Waits,
  ) {}

  pushInterface(iface: Interface): void {
    const { lua, link } = this;
    const isRoot = iface.name === ROOT_INTERFACE;
    const constants = iface.constants.map((each) => ({
      ...each,
      name: each.verbatim ? each.name : constantCase(each.name),
    }));
    const classes = iface.module ? iface.types.filter((type) => type.kind === "handle") : [];
    const functions = iface.functions.filter(({ inScript }) => !inScript);
    const hasProperties = functions.some(({ role }) => role === "get");
    const rootNames = (): string[] => [
      "state",
      "list",
      ...link.interfaces.filter(({ module }) => !module).map(luaName),
    ];

    this.interfaceTables.set(this.pushFunctions(functions), iface);
    for (const { name, type, value } of constants) lua.setField(name, () => this.binder.writers.of(type)(value));
    for (const type of classes) lua.setField(type.name, () => this.pushClass(type));
    this.pushMetatable(
      {
        title: isRoot
          ? "the module engine"
          : iface.module
            ? `the module ${iface.name}`
            : `the interface ${luaName(iface)}`,
        kind: isRoot
          ? "function or interface"
          : iface.module
            ? "class or function"
            : hasProperties
              ? "function, property or constant"
              : "function or constant",
        functions,
        otherNames: () => [...[...constants, ...classes].map(({ name }) => name), ...(isRoot ? rootNames() : [])],
      },
      hasProperties,
    );
    lua.tables.setMetatable();
  }

  save(copy: Copy): void {
    copy.add(this.pointers);
    copy.add(this.interfaceTables);
  }

  isInterface(table: number): boolean {
    return this.interfaceTables.has(table);
  }

  /** The message of a failed call, with a hint if it was written as `drawing:clear()`. */
  explain(thread: number, message: string): string {
    const { runtime } = this.lua;
    const first = runtime.argument(thread, 0);
    if (runtime.tag(first) !== TABLE || !this.interfaceTables.has(runtime.word(first))) return message;
    return `${message.replace(/[.?]?$/, (end) => end || ".")} Call an interface's function with a dot, not a colon.`;
  }

  pushHandleMetatable(type: HandleType): void {
    const { lua } = this;
    const { runtime } = lua;
    const functions = allMembers(type).filter(({ self }) => self);
    const builtIn: Owner["builtIn"] = relatedHandles(this.link.types).has(type)
      ? { is_a: lua.natives.add(() => this.isA(type)) }
      : {};
    this.pushMetatable({ title: `the handle ${type.name}`, kind: "method or property", functions, builtIn }, true);
    lua.setField("__name", () => lua.strings.push(type.name));
    this.setMetamethod("__tostring", () => (thread) => {
      const handle = runtime.argument(thread, 0);
      const id = runtime.tag(handle) === USERDATA ? runtime.handleId(runtime.word(handle)) : 0;
      lua.strings.push(`<${this.link.handles.nameOf(id, type.name)}>`);
      return lua.give(thread);
    });
  }

  /** `node:is_a("Mesh")`, since Lua has no operator for it. */
  private isA(type: HandleType): Native {
    const { lua, link } = this;
    const { runtime } = lua;
    const own = new Set<string | undefined>(lineage(type).map(({ name }) => name));
    return (thread) => {
      const given = runtime.base(thread) + SLOT;
      const name = given < runtime.top(thread) ? lua.text(given) : undefined;
      if (name === undefined)
        return lua.raise(thread, `is_a takes the name of a handle, as in object:is_a("${type.name}")`);
      if (!own.has(name) && !link.types.some((each) => each.kind === "handle" && each.name === name)) {
        const names = link.types.flatMap((each) => (each.kind === "handle" ? each.name : []));
        return lua.raise(thread, `is_a: there is no handle ${quote(name)}.${didYouMean(name, names)}`);
      }
      runtime.push(thread, own.has(name) ? TRUE : FALSE, 0);
      return 1;
    };
  }

  private pushClass(type: HandleType): void {
    const { lua } = this;
    const functions = type.members.filter(({ self }) => !self);
    const construct = functions.find(({ role, name }) => role === "construct" && name === "new");
    this.pushFunctions(functions);
    this.pushMetatable({ title: `the class ${type.name}`, kind: "static function or property", functions }, true);
    if (construct) this.setMetamethod("__call", () => withoutReceiver(lua, lua.natives.get(this.pointerOf(construct))));
    lua.tables.setMetatable();
  }

  /** Functions are plain fields, so that a call is direct and `pairs` lists them. */
  private pushFunctions(functions: readonly Fn[]): number {
    const table = this.lua.tables.push(0, functions.length);
    for (const fn of functions) {
      if (fn.role !== "get" && fn.role !== "set") this.lua.setNative(luaName(fn), this.pointerOf(fn));
    }
    return table;
  }

  /**
   * The metatable is hidden, so its metamethods only ever get the arguments that Lua gives them.
   * That of something with properties also keeps the members' names alive, as its items.
   */
  private pushMetatable(owner: Owner, isObject = false): void {
    const { lua } = this;
    const { runtime, tables } = lua;
    const names = isObject ? owner.functions.map(luaName) : [];
    const metatable = tables.push(names.length, 4);
    const addresses = new Map<string, number>();
    for (const [index, name] of names.entries()) {
      addresses.set(name, runtime.word(lua.strings.push(name)));
      tables.setItem(metatable, index);
    }

    // Now, since `members` outlasts the loading of a copy, and may only know pointers that each such copy has.
    for (const fn of owner.functions) this.pointerOf(fn);
    let members: Members | undefined;
    const getMembers = (): Members => {
      members ??= new Members(lua, owner, (fn) => this.pointerOf(fn), addresses);
      return members;
    };
    lua.setField("__metatable", () => runtime.push(runtime.scratch, FALSE, 0));
    this.setMetamethod("__index", () => getMembers().index);
    if (isObject) this.setMetamethod("__newindex", () => getMembers().newIndex);
  }

  private setMetamethod(name: string, make: () => Native): void {
    this.lua.setNative(name, this.lua.natives.add(make));
  }

  private pointerOf(fn: Fn): number {
    const add = (): number => this.lua.natives.add(() => this.thunkOf(fn));
    return this.pointers.get(fn) ?? this.pointers.set(fn, add());
  }

  private thunkOf(fn: Fn): Native {
    const thunk = this.binder.thunk(fn) as Native;
    return fn.async ? this.waits.waiting(thunk, this.binder.nameOf(fn)) : thunk;
  }
}
