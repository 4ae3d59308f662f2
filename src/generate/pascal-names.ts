// Names for the targets that put a spec in a namespace, with PascalCase members: C# and Beef.
import type { Interface, NamedType, Spec } from "../spec/model.js";
import { ROOT_INTERFACE } from "../spec/model.js";
import { pascalCase } from "../spec/names.js";
import { SUBSCRIPTION } from "../spec/subscription.js";
import { Namespace } from "./native/names.js";
import type { TargetInput } from "./targets.js";

export class PascalNames {
  readonly namespace: string;
  /** The types that this namespace declares. */
  readonly types: NamedType[] = [];
  /** The name that the host knows this spec's call table by. */
  readonly tableName: string;
  readonly #names = new Map<NamedType | Interface, string>([[SUBSCRIPTION, SUBSCRIPTION.name]]);
  readonly #globals: Namespace;

  /** An extern handle that `engine` declares is the type in that namespace. */
  constructor(
    readonly spec: Spec,
    name: string,
    reserved: ReadonlySet<string>,
    engine?: PascalNames,
  ) {
    const wanted = `${pascalCase(name)}Api`;
    this.namespace = wanted === engine?.namespace ? `${wanted}_` : wanted;
    this.tableName = (spec.interfaces.find((api) => api.name === ROOT_INTERFACE) ?? spec.interfaces[0])?.name ?? name;
    this.#globals = new Namespace(reserved);
    for (const api of spec.interfaces) this.#names.set(api, this.claim(api.name));
    for (const type of spec.types) {
      const isExtern = type.kind === "handle" && type.extern;
      const declared = isExtern && engine?.types.find((other) => other.kind === "handle" && other.name === type.name);
      this.#names.set(type, declared ? `${engine?.namespace}.${engine?.of(declared)}` : this.claim(type.name));
      if (!declared) this.types.push(type);
    }
  }

  of(declared: NamedType | Interface): string {
    return this.#names.get(declared) as string;
  }

  claim(...parts: string[]): string {
    return this.#globals.claim(parts.map(pascalCase).join(""));
  }
}

/** The spec's namespace, and the engine's beside it if that is wanted. */
export function namespacesOf({ spec, name, engine }: TargetInput, reserved: ReadonlySet<string>): PascalNames[] {
  const builtIn = engine && new PascalNames(engine, ROOT_INTERFACE, reserved);
  return [...(builtIn ? [builtIn] : []), new PascalNames(spec, name, reserved, builtIn)];
}
