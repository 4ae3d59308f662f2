// What `object.name` and `object[key]` do on a handle, a class or an interface.
import { luaName } from "../../src/generate/spelling.js";
import type { Fn } from "../../src/spec/model.js";
import { didYouMean } from "../../src/spec/suggest.js";
import { LIGHT_C_FUNCTION, SHORT_STRING, SLOT } from "./binary/layout.js";
import type { Native } from "./natives.js";
import type { Lua } from "./parts.js";

/** Gives the C function pointer of a slot's thunk. */
export type PointerOf = (fn: Fn) => number;

interface Member {
  method?: number;
  get?: Native;
  set?: Native;
}

export interface Owner {
  /** For messages: "the handle Entity". */
  readonly title: string;
  /** What its members are called: "method or property". */
  readonly kind: string;
  readonly functions: readonly Fn[];
  /** The C function pointers of methods that no spec declares. One of `functions` takes the place of its namesake. */
  readonly builtIn?: Readonly<Record<string, number>>;
  /** Its other members, for suggestions. */
  otherNames?(): string[];
}

export class Members {
  private readonly byName = new Map<string | undefined, Member>();
  private readonly byAddress = new Map<number, Member | undefined>();
  private readonly items: Member = {};

  /** `addresses` has names as Lua holds them. Lua keeps one copy of a short string, so that is the quick way to look. */
  constructor(
    private readonly lua: Lua,
    private readonly owner: Owner,
    pointerOf: PointerOf,
    addresses: ReadonlyMap<string, number>,
  ) {
    for (const fn of owner.functions) {
      const member = this.byName.get(luaName(fn)) ?? {};
      this.byName.set(luaName(fn), member);
      const pointer = pointerOf(fn);
      if (fn.role === "get" || fn.role === "set") this.bindOnUse(member, fn.role, fn, pointer);
      else member.method = pointer;
      // Lua's brackets hold one key. A subscript with more is reached by its name.
      if (fn.role === "getItem" && (fn.rest || fn.params.length === 1)) this.bindOnUse(this.items, "get", fn, pointer);
      if (fn.role === "setItem" && (fn.rest || fn.params.length === 2)) this.bindOnUse(this.items, "set", fn, pointer);
    }
    for (const [name, method] of Object.entries(owner.builtIn ?? {})) {
      if (!this.byName.has(name)) this.byName.set(name, { method });
    }
    for (const [name, address] of addresses) this.byAddress.set(address, this.byName.get(name));
  }

  /** `__index`, which gets the object and the key. */
  readonly index: Native = (thread) => {
    const { runtime } = this.lua;
    const key = runtime.base(thread) + SLOT;
    const member = this.find(key);
    if (member?.get) {
      runtime.setTop(thread, key);
      return member.get(thread);
    }
    if (member?.method) {
      runtime.push(thread, LIGHT_C_FUNCTION, member.method);
      return 1;
    }
    if (member) return this.lua.raise(thread, `"${this.lua.text(key)}" of ${this.owner.title} can only be set`);
    return this.items.get ? this.items.get(thread) : this.raiseUnknown(thread, key);
  };

  /** `__newindex`, which gets the object, the key and the value. */
  readonly newIndex: Native = (thread) => {
    const { runtime } = this.lua;
    const key = runtime.base(thread) + SLOT;
    const member = this.find(key);
    if (member?.set) {
      runtime.copy(runtime.pop(thread), key);
      return member.set(thread);
    }
    if (member) return this.lua.raise(thread, `"${this.lua.text(key)}" of ${this.owner.title} is read-only`);
    return this.items.set ? this.items.set(thread) : this.raiseUnknown(thread, key);
  };

  private find(key: number): Member | undefined {
    const { runtime } = this.lua;
    const member = runtime.tag(key) === SHORT_STRING ? this.byAddress.get(runtime.word(key)) : undefined;
    return member ?? this.byName.get(this.lua.text(key));
  }

  private bindOnUse(member: Member, access: "get" | "set", fn: Fn, pointer: number): void {
    member[access] = (thread) => {
      const thunk = this.lua.natives.get(pointer);
      member[access] = fn.self ? thunk : withoutReceiver(this.lua, thunk);
      return member[access](thread);
    };
  }

  private raiseUnknown(thread: number, key: number): never {
    const { lua, owner } = this;
    const name = lua.text(key)?.slice(0, 100);
    if (name === undefined) {
      return lua.raise(thread, `${owner.title} cannot be indexed with a ${lua.typeOf(lua.runtime.tag(key))}`);
    }
    const names = [...(owner.otherNames?.() ?? []), ...(this.byName.keys() as Iterable<string>)];
    return lua.raise(thread, `${owner.title} has no ${owner.kind} "${name}".${didYouMean(name, names)}`);
  }
}

/** A metamethod gets the class first, which a static function does not take. */
export function withoutReceiver({ runtime }: Lua, thunk: Native): Native {
  return (thread) => {
    const last = runtime.pop(thread);
    for (let slot = runtime.base(thread); slot < last; slot += SLOT) runtime.copy(slot + SLOT, slot);
    return thunk(thread);
  };
}
