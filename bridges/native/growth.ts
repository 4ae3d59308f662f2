// A rebuilt plugin whose API has additions. Scripts are bound to the first build's model, so that one takes them in.
import type { Additions } from "../../src/host/bridge.js";
import type { Core } from "../../src/host/core.js";
import { Script } from "../../src/host/script.js";
import { functionKey } from "../../src/spec/lock.js";
import type { Fn, HandleType, Interface, NamedType, Spec, Type } from "../../src/spec/model.js";
import { hostName } from "../../src/spec/names.js";
import { SUBSCRIPTION } from "../../src/spec/subscription.js";
import { allFunctions } from "../../src/spec/types.js";

const nameOf = ({ name }: { name: string }): string => name;
const append = <T>(list: readonly T[], items: readonly T[]): unknown => (list as T[]).push(...items);

/** Making one changes nothing, and throws if the additions do not fit into this host. */
export class Growth {
  private readonly types = new Map<string, NamedType>();
  private readonly newTypes: NamedType[];
  private readonly newInterfaces: Interface[] = [];
  private readonly additions: Additions[] = [];

  /** `fresh` must keep every promise of `running`. */
  constructor(
    private readonly core: Core,
    readonly running: Spec,
    private readonly fresh: Spec,
  ) {
    for (const type of running.types) this.types.set(type.name, type);
    this.newTypes = fresh.types.filter(({ name }) => !this.types.has(name)).map((type) => this.own(type) as NamedType);

    const known = new Set(allFunctions(running).map(functionKey));
    const newAmong = (functions: readonly Fn[]): Fn[] =>
      functions.filter((fn) => !known.has(functionKey(fn))).map((fn) => this.copyFunction(fn));
    for (const type of fresh.types) {
      if (type.kind !== "handle") continue;
      this.additions.push({ to: this.own(type) as HandleType, functions: newAmong(type.members), constants: [] });
    }
    for (const api of fresh.interfaces) {
      const to = running.interfaces.find(({ name }) => name === api.name);
      const functions = newAmong(api.functions);
      const had = new Set(to?.constants.map(nameOf));
      const constants = api.constants.filter(({ name }) => !had.has(name)).map((each) => this.retyped(each));
      if (to) this.additions.push({ to, functions, constants });
      else if (core.table.has(hostName(api))) throw new Error(`this host has an interface "${api.name}" already`);
      else this.newInterfaces.push({ ...api, functions, constants });
    }
  }

  /** Adds to the model and to the call table. The caller then fills the new slots, and calls `announce`. */
  apply(): void {
    const { core, running, fresh, newInterfaces, newTypes } = this;
    for (const { to, functions, constants } of this.additions) {
      append("kind" in to ? to.members : to.functions, functions);
      if (!("kind" in to)) append(to.constants, constants);
    }
    append(running.interfaces, newInterfaces);
    append(running.types, newTypes);
    for (const { name, version, types } of fresh.interfaces) {
      const api = running.interfaces.find((each) => each.name === name) as Interface;
      Object.assign(api, { version, types: types.map((type) => this.own(type)) });
    }
    core.table.interfaces.push(...newInterfaces);
    for (const type of this.declaredTypes) {
      core.table.types.push(type);
      if (type.kind === "handle") core.handles.declare(type, false);
    }
  }

  announce(): void {
    // A handle that is extended for the first time gains the means to ask what it is.
    const bases = new Set<unknown>(this.newTypes.map((type) => type.kind === "handle" && type.base));
    const grown = this.additions.filter(
      ({ to, functions, constants }) => functions.length + constants.length > 0 || bases.has(to),
    );
    for (const script of this.core.owners) {
      if (!(script instanceof Script)) continue;
      script.extend(this.newInterfaces, this.declaredTypes);
      for (const additions of grown) script.live?.addMembers(additions);
    }
  }

  private get declaredTypes(): NamedType[] {
    return this.newTypes.filter((type) => type.kind !== "handle" || !type.extern);
  }

  private copyFunction(fn: Fn): Fn {
    return { ...fn, ...this.signature(fn), ...(fn.self && { self: this.own(fn.self) as HandleType }) };
  }

  private signature({ params, result }: Pick<Fn, "params" | "result">): Pick<Fn, "params" | "result"> {
    return { params: params.map((param) => this.retyped(param)), ...(result && { result: this.own(result) }) };
  }

  private retyped<T extends { type: Type }>(member: T): T {
    return { ...member, type: this.own(member.type) };
  }

  /** The same type in the running model's terms, since types are told apart by identity. */
  private own(type: Type): Type {
    switch (type.kind) {
      case "optional":
        return { ...type, inner: this.own(type.inner) } as Type;
      case "list":
      case "array":
      case "map":
        return { ...type, element: this.own(type.element) } as Type;
      case "callback":
        return { ...type, ...this.signature(type) };
      case "struct":
      case "enum":
      case "flags":
      case "handle":
        if (type === SUBSCRIPTION) return type;
        if (!this.types.has(type.name)) this.types.set(type.name, this.newType(type));
        return this.types.get(type.name) as NamedType;
      default:
        return type;
    }
  }

  /** A new handle gets its members as an old one does. */
  private newType(type: NamedType): NamedType {
    if (type.kind === "struct") return { ...type, fields: type.fields.map((field) => this.retyped(field)) };
    if (type.kind !== "handle") return type;
    this.core.handles.resolve(type);
    return { ...type, members: [], ...(type.base && { base: this.own(type.base) as HandleType }) };
  }
}
