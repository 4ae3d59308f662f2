// Which names a spec may use, and which would meet once a language has respelt them.
import { JS_KEYWORDS, LUA_KEYWORDS, PYTHON_KEYWORDS } from "../generate/spelling.js";
import type { Problems } from "./errors.js";
import { describePlace } from "./errors.js";
import { SPEC_LIMITS } from "./limits.js";
import { camelCase, constantCase, pascalCase } from "./names.js";
import type { NamedSyntax } from "./syntax.js";

type Declared = Pick<NamedSyntax, "name" | "at">;
export type NameKind = "interface" | "function" | "member" | "parameter" | "field" | "constant" | "type" | "enum value";

/** Names that must differ from each other in every language. */
export class Scope {
  readonly #taken = new Map<string, Declared>();

  constructor(private readonly problems: Problems) {}

  /** The name in this scope that some language would spell as it does that of `declared`. */
  rivalOf(declared: Declared, kind: NameKind): Declared | undefined {
    return spellingsOf(declared.name, kind).flatMap((spelling) => this.#taken.get(spelling) ?? [])[0];
  }

  /** Whether the name was free. */
  declare(declared: Declared, kind: NameKind): boolean {
    const { name, at } = declared;
    const fault = faultIn(name, kind);
    if (fault) this.problems.add(at, `"${name.slice(0, SPEC_LIMITS.nameLength)}" ${fault}`, `Rename the ${kind}.`);
    const spellings = spellingsOf(name, kind);
    const shared = spellings.find((spelling) => this.#taken.has(spelling));
    if (shared === undefined) {
      for (const spelling of spellings) this.#taken.set(spelling, declared);
      return true;
    }
    const other = this.#taken.get(shared) as Declared;
    const message =
      other.name === name
        ? `"${name}" is declared twice.`
        : `"${name}" collides with "${other.name}": after case conversion both are "${shared}".`;
    this.problems.add(at, message, `The other is at ${describePlace(other.at)}. Rename one of them.`);
    return false;
  }
}

/**
 * Names with one snake_case also have one camelCase, so that covers both. It covers the keyword rule too:
 * it drops the underscore of `end_`.
 */
function spellingsOf(name: string, kind: NameKind): string[] {
  if (kind === "constant" || kind === "enum value") return [constantCase(name)];
  if (kind === "type") return [name, pascalCase(name)];
  return [inJavaScript(name)];
}

/** Most names are one plain word, which saves converting them. */
function inJavaScript(name: string): string {
  return /^[a-z\d]+$/.test(name) ? name : camelCase(name);
}

function faultIn(name: string, kind: NameKind): string | undefined {
  if (name.length > SPEC_LIMITS.nameLength) return `is longer than ${SPEC_LIMITS.nameLength} characters.`;
  if (name.startsWith("_")) return "starts with an underscore, which the languages keep for their own names.";
  if (!/^[A-Za-z]\w*$/.test(name)) return "is not a name: use ASCII letters, digits and underscores, a letter first.";
  if (kind === "type") {
    const isKeyword = [LUA_KEYWORDS, PYTHON_KEYWORDS, JS_KEYWORDS].some((keywords) => keywords.has(name));
    return isKeyword ? "is a keyword, and a type keeps its name in every language." : undefined;
  }
  if (kind === "parameter" || kind === "constant" || kind === "enum value") return undefined;
  const inJs = inJavaScript(name);
  if (inJs === "constructor" || (kind === "field" && inJs in Object.prototype)) {
    return "cannot be bound: every JavaScript object has that name already.";
  }
  if (inJs === "then" && kind === "member") return "cannot be bound: JavaScript would take its owner for a promise.";
  return undefined;
}
