// Every function that scripts and plugins can call, each in a slot.
import type { Fn, HandleType, Interface, Named, NamedType, Spec } from "../spec/model.js";
import { hostName } from "../spec/names.js";
import { SUBSCRIPTION } from "../spec/subscription.js";
import type { Api, BindContext, SlotFunction } from "./api.js";
import type { Handles } from "./handles.js";
import { memberAccess } from "./member-access.js";

export interface Slot {
  readonly fn: Fn;
  /** What thunks call: the code, inside any interceptors. */
  call: SlotFunction;
  code: SlotFunction;
}

/** Wraps one slot, to watch or time its calls. */
export type Interceptor = (fn: Fn, call: SlotFunction) => SlotFunction;

export class CallTable {
  readonly interfaces: Interface[] = [];
  readonly types: NamedType[] = [SUBSCRIPTION];
  /** Each numbers its own slots. */
  readonly specs: Spec[] = [];
  /** Members of `engine` that give way when something else wants their name. An interface then hides such a function. */
  readonly yielding = new Set<Named>();
  private readonly slots = new Map<Fn, Slot>();
  private readonly interceptors = new Set<Interceptor>();

  constructor(private readonly handles: Handles) {
    this.addHandle(SUBSCRIPTION, () => undefined);
  }

  add(api: Api, context: BindContext): void {
    const { interfaces, types } = api.spec;
    const [wanted, taken] = [interfaces.flatMap(membersOf).map(hostName), this.takenNames()];
    const clash = wanted.find((name) => taken.has(name));
    if (clash) throw new Error(`Two APIs both declare "${clash}". Rename one of them.`);
    const handles = types.filter((type) => type.kind === "handle");
    for (const type of handles) this.handles.resolve(type);

    const codeOf = api.bind(context, this.handles.kinds);
    for (const fn of interfaces.flatMap(({ functions }) => functions)) {
      const code = fn.inScript ? undefined : codeOf(fn);
      if (code) this.setCode(fn, code);
    }
    for (const type of handles) if (!type.extern) this.addHandle(type, codeOf);
    this.specs.push(api.spec);
    this.withdraw(this.interfaces.filter((iface) => this.yielding.has(iface) && wanted.includes(hostName(iface))));
    this.interfaces.push(...interfaces);
    for (const type of types) if (type.kind !== "handle" || !type.extern) this.types.push(type);
  }

  /** Whether an interface, or a member of `engine`, has this name and will not yield it. */
  has(name: string): boolean {
    return this.takenNames().has(name);
  }

  /** Frees their names for another API. Their slots stay, for whatever is bound to them. */
  withdraw(interfaces: readonly Interface[]): void {
    const staying = this.interfaces.filter((iface) => !interfaces.includes(iface));
    this.interfaces.splice(0, this.interfaces.length, ...staying);
  }

  slot(fn: Fn): Slot {
    const slot = this.slots.get(fn);
    if (!slot) throw new Error(`${fn.owner}.${fn.name} is not in the call table`);
    return slot;
  }

  /** Fills a slot, or gives it new code. Thunks that are already bound follow. */
  setCode(fn: Fn, code: SlotFunction): void {
    let call = code;
    for (const intercept of this.interceptors) call = intercept(fn, call);
    const slot = this.slots.get(fn);
    if (slot) Object.assign(slot, { call, code });
    else this.slots.set(fn, { fn, call, code });
  }

  /** Gives the function that ends it. With no interceptor, a call costs nothing extra. */
  intercept(interceptor: Interceptor): () => void {
    const rewrap = (): void => {
      for (const { fn, code } of this.slots.values()) this.setCode(fn, code);
    };
    this.interceptors.add(interceptor);
    rewrap();
    return () => {
      this.interceptors.delete(interceptor);
      rewrap();
    };
  }

  private takenNames(): Set<string> {
    const firm = this.interfaces.flatMap(membersOf).filter((member) => !this.yielding.has(member));
    return new Set(firm.map(hostName));
  }

  private addHandle(type: HandleType, codeOf: (fn: Fn) => SlotFunction | undefined): void {
    const codes = type.members.map(codeOf);
    this.handles.declare(type, codes.includes(undefined));
    for (const [index, fn] of type.members.entries()) this.setCode(fn, codes[index] ?? memberAccess(fn));
  }
}

/** What an interface puts on `engine`. */
function membersOf(iface: Interface): Named[] {
  return iface.name === "engine" ? [iface, ...iface.functions, ...iface.constants] : [iface];
}
