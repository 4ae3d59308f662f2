// Tells the names of module-level and global variables from those that a block or a function declares.
import type { AnyNode, Pattern } from "acorn";
import { type Code, type Import, rootOf } from "../../../../src/host/reload/outline.js";

interface Use {
  readonly path: string;
  readonly code: Code;
  readonly isAssigned: boolean;
}

interface Scope {
  /** Where its uses begin. */
  readonly first: number;
  readonly takesVar: boolean;
  declared: Set<string> | undefined;
}

/** A declaration may come after a use, so a use is only settled when the scopes around it have closed. */
export class Names {
  private readonly uses: Use[] = [];
  private readonly scopes: Scope[] = [];

  open(takesVar: boolean): void {
    this.scopes.push({ first: this.uses.length, takesVar, declared: undefined });
  }

  close(): void {
    const { uses } = this;
    const { first, declared } = this.scopes.pop() as Scope;
    if (!declared) return;
    let kept = first;
    for (let index = first; index < uses.length; index++) {
      const use = uses[index] as Use;
      const root = rootOf(use.path);
      if (!declared.has(root)) uses[kept++] = use;
      else if (use.isAssigned && root !== use.path) use.code.acts = true; // the local may hold anything
    }
    uses.length = kept;
  }

  /** Whether it is the module's own. */
  declare(name: string, isVar: boolean): boolean {
    const scope = this.scopes.findLast(({ takesVar }) => takesVar || !isVar);
    if (!scope) return true;
    scope.declared ??= new Set();
    scope.declared.add(name);
    return false;
  }

  use(path: string, code: Code, isAssigned: boolean): void {
    this.uses.push({ path, code, isAssigned });
  }

  /** For when no scope is open. */
  settle(): void {
    for (const { path, code, isAssigned } of this.uses.splice(0)) {
      (isAssigned ? code.assigns : code.reads).add(path.startsWith("globalThis.") ? path.slice(11) : path);
    }
  }
}

/** "a.b.c", if the node is nothing but a variable and its fields. */
export function pathOf(node: AnyNode): string | undefined {
  if (node.type === "Identifier") return node.name;
  if (node.type === "ChainExpression") return pathOf(node.expression);
  if (node.type !== "MemberExpression") return undefined;
  const key = keyOf(node.property, node.computed);
  const path = key === undefined || /[.#]/.test(key) ? undefined : pathOf(node.object);
  return path && `${path}.${key}`;
}

/** `undefined` if it is computed from anything but a string. */
export function keyOf(key: AnyNode, isComputed: boolean): string | undefined {
  if (key.type === "Literal") return !isComputed || typeof key.value === "string" ? String(key.value) : undefined;
  if (key.type === "PrivateIdentifier") return `#${key.name}`;
  return key.type === "Identifier" && !isComputed ? key.name : undefined;
}

/** The patterns directly inside one. */
export function partsOf(pattern: Pattern): Pattern[] {
  switch (pattern.type) {
    case "ObjectPattern":
      return pattern.properties.map((each) => (each.type === "Property" ? each.value : each));
    case "ArrayPattern":
      return pattern.elements.filter((each) => each !== null);
    case "RestElement":
      return [pattern.argument];
    case "AssignmentPattern":
      return [pattern.left];
    default:
      return [];
  }
}

/** The module is "orc" for "./enemies/orc.js", and for "./orc/index.js". */
export function sourceOf(specifier: string): Pick<Import, "module" | "specifier"> {
  const words = specifier
    .replace(/\.(m?[jt]s|cjs|json)$/i, "")
    .replace(/\/(index)?$/, "")
    .split("/");
  const word = words.at(-1) as string;
  return { module: /^\.*$/.test(word) ? "index" : word, specifier };
}
