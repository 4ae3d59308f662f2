// All that a script finds on `engine`: a spec, and the engine's own API beside it.
import { relatedHandles } from "../spec/lineage.js";
import type { Fn, HandleType, Interface, Named, NamedType, Spec, StructType, Type } from "../spec/model.js";
import { ROOT_INTERFACE } from "../spec/model.js";
import { hostName } from "../spec/names.js";
import { SUBSCRIPTION } from "../spec/subscription.js";
import { allFunctions, callbackOf, mayBeAbsent, namedTypesIn, typesUsedBy } from "../spec/types.js";

/** What a script passes may leave more out than what it gets. */
export type Direction = "given" | "received";

export class ScriptApi {
  /** `engine` itself. */
  readonly root: Interface | undefined;
  readonly members: readonly Interface[];
  readonly types: readonly NamedType[];
  /** The handles that extend another or are extended. Scripts can ask whether an object is one. */
  readonly related: ReadonlySet<HandleType>;
  readonly #names: ReadonlySet<string>;
  readonly #renamed = new Map<NamedType, string>();
  readonly #partial = new Set<NamedType>();
  readonly #received: Set<NamedType>;

  /** As in a host, an interface with the name of a built-in one takes its place. */
  constructor(spec: Spec, engine?: Spec) {
    const own = new Set(spec.interfaces.map(hostName));
    const isFree = (member: Named): boolean => !own.has(hostName(member));
    const builtIn = (engine?.interfaces ?? [])
      .filter(isFree)
      .map((api) => (api.name === ROOT_INTERFACE ? { ...api, functions: api.functions.filter(isFree) } : api));
    const interfaces = [...builtIn, ...spec.interfaces];
    this.root = interfaces.find(({ name }) => name === ROOT_INTERFACE);
    this.members = interfaces.filter((api) => api !== this.root);

    const externs = new Set(spec.types.flatMap((type) => (isExtern(type) ? [type.name] : [])));
    const shared = engine?.types.filter((type) => type.kind === "handle" && externs.has(type.name)) ?? [];
    const used = typesUsedBy(builtIn, shared);
    const engineTypes = engine?.types.filter((type) => used.has(type)) ?? [];
    const ownTypes = spec.types.filter((type) => !isExtern(type) || !shared.some(({ name }) => name === type.name));
    const taken = new Set(ownTypes.map(({ name }) => name));
    for (const type of engineTypes) if (taken.has(type.name)) this.#renamed.set(type, `Engine${type.name}`);
    this.types = [SUBSCRIPTION, ...engineTypes, ...ownTypes];
    this.related = relatedHandles(this.types);
    this.#names = new Set(this.types.map((type) => this.nameOf(type)));

    this.#received = receivedTypes(allFunctions({ interfaces, types: this.types }));
    for (const type of this.types) {
      if (type.kind !== "struct") continue;
      const holdsPartial = (held: Type): boolean => namedTypesIn(held).some((inner) => this.#partial.has(inner));
      if (type.fields.some((field) => mayBeAbsent(field) || holdsPartial(field.type))) this.#partial.add(type);
    }
  }

  /** A built-in type makes way for the spec's own of the same name. */
  nameOf(type: NamedType): string {
    return this.#renamed.get(type) ?? type.name;
  }

  /** The forms to declare. There are two if scripts both get it, and may give it with fewer fields. */
  formsOf(type: StructType): Direction[] {
    if (!this.#partial.has(type)) return ["received"];
    return this.#received.has(type) ? ["received", "given"] : ["given"];
  }

  /** Only the second of two forms needs a name of its own. */
  structName(type: StructType, direction: Direction): string {
    const name = this.nameOf(type);
    return direction === "given" && this.formsOf(type).length > 1 ? this.freeName(`${name}Init`) : name;
  }

  /** A name for something that a generator adds, which no type has. */
  freeName(wanted: string): string {
    return this.#names.has(wanted) ? this.freeName(`${wanted}_`) : wanted;
  }
}

/** Results, the arguments of callbacks, and what those hold. */
function receivedTypes(functions: readonly Fn[]): Set<NamedType> {
  const fromHost = functions.flatMap(({ params, result }) => [
    result,
    ...params.flatMap(({ type }) => callbackOf(type)?.params.map((param) => param.type) ?? []),
  ]);
  const received = new Set(fromHost.flatMap(namedTypesIn));
  for (const type of received) {
    for (const held of type.kind === "struct" ? type.fields.flatMap((field) => namedTypesIn(field.type)) : [])
      received.add(held);
  }
  return received;
}

function isExtern(type: NamedType): boolean {
  return type.kind === "handle" && Boolean(type.extern);
}

/** `engine.state` gives back the type of its argument, which the IDL cannot say. */
export function isState(fn: Fn): boolean {
  return Boolean(fn.inScript) && fn.name === "state" && fn.params.length === 1;
}

/** The names of the properties that can be assigned. */
export function writable(members: readonly Fn[]): ReadonlySet<string> {
  return new Set(members.flatMap(({ role, name }) => (role === "set" ? [name] : [])));
}
