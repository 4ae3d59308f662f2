// The names that the headers have declared so far, and C++'s way of finding one from inside a namespace.
import type { Constant } from "./constants.js";
import type { CppEnumerator, CppType } from "./cpp-model.js";

/** The namespaces and classes around a place, outermost first. */
export type Path = readonly string[];

export function qualify(path: Path, name: string): string {
  return [...path, name].join("::");
}

export class Symbols {
  /** Structs, enums and aliases. */
  readonly types = new Map<string, CppType>();
  readonly enumerators = new Map<string, CppEnumerator>();
  /** Without their namespaces. An annotation is not compiled, so it may name a slot that is out of scope. */
  readonly bareEnumerators = new Map<string, CppEnumerator>();
  readonly constants = new Map<string, Constant | undefined>();
  /** From `using namespace`. */
  readonly opened = new Set<string>();

  find<T>(table: ReadonlyMap<string, T>, name: string, path: Path): T | undefined {
    if (name.startsWith("::")) return table.get(name.slice(2));
    for (let depth = path.length; depth >= 0; depth--) {
      const found = table.get(qualify(path.slice(0, depth), name));
      if (found !== undefined) return found;
    }
    return [...this.opened].map((namespace) => table.get(`${namespace}::${name}`)).find((found) => found !== undefined);
  }
}
