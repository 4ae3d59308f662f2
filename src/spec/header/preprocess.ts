// As much of the preprocessor as the grammar needs. It only blanks text out, so every offset stays true.
import type { Place, Problems, SpecSource } from "../errors.js";
import { SPEC_LIMITS } from "../limits.js";
import { Comments } from "./comments.js";
import type { Constant, LookUp } from "./constants.js";
import { evaluateText } from "./constants.js";
import type { WithTree } from "./grammar.js";

export interface Annotation {
  /** What is between the brackets of API_FUNCTION. */
  readonly slot: string;
  readonly at: Place;
}

export interface Preprocessed {
  readonly source: SpecSource;
  /** Without comments, directives, annotations, export macros and branches that are not taken. */
  readonly code: string;
  readonly annotations: readonly Annotation[];
  readonly comments: Comments;
}

const COMMENT_OR_STRING =
  /\/\/(?:[^\n\\]+|\\[\s\S]?)*|\/\*[\s\S]*?(?:\*\/|$)|R"(\w*)\([\s\S]*?(?:\)\1"|$)|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)'/g;
const DIRECTIVE_OR_WORD =
  /^[ \t]*#[ \t]*(\w*)((?:[^\n\\]+|\\[\s\S]?)*)|R"(\w*)\([\s\S]*?(?:\)\3"|(?![\s\S]))|"(?:[^"\\\n]|\\.)*"|'"'|\bAPI_FUNCTION\s*\(([^()]*)\)(?:\s*;)?|\w+/gm;
/** A macro that says only how a function is linked or called. */
const DECORATION =
  /^(?:\s|extern\b|"C"|(?:__declspec|__attribute__)\s*\(.*\)|__\w*(?:call|cdecl|inline\w*)\b|inline\b)*$/s;
/** A word in capitals in front of a type and a name: an export macro from a header that we have not seen. */
const UNKNOWN_DECORATION = /[A-Z][A-Z\d_]+\s+(?:const\s+)?(?!const\b)[\w:]+[\s*&]+\w/y;

const blank = (text: string): string => text.replace(/[^\n]/g, " ");

/** The grammar lacks `void f(Point from = {})`, so such a value becomes 0 if it is empty, or a name that means nothing. */
function withoutBracedDefaults(code: string): string {
  const braced = /(=\s*)(\{(?:[^{};]|\{[^{};]*\})*\})(?=\s*[,)])/g;
  return code.replace(
    braced,
    (_, equals: string, value: string) => `${equals}${/^\{\s*\}$/.test(value) ? "0" : "_"}${blank(value.slice(1))}`,
  );
}

/** Reads as a C++ compiler with no -D would: a macro that no header defines is not defined. */
export class Preprocessor {
  readonly #macros = new Map([["__cplusplus", "201703L"]]);
  readonly #values = new Map<string, Constant | undefined>();
  #depth = 0;

  constructor(
    private readonly withTree: WithTree,
    private readonly problems: Problems,
  ) {}

  /** `include` is called for each `#include "path"`, at its place among the other directives. */
  run(source: SpecSource, include: (path: string) => void): Preprocessed {
    const comments = new Comments(source.text);
    const bare = source.text.replace(COMMENT_OR_STRING, (found: string, _delimiter, offset: number) => {
      if (!found.startsWith("/")) return found;
      comments.add(offset, offset + found.length);
      return " ".repeat(found.length);
    });
    const annotations: Annotation[] = [];
    const branches: ("taken" | "waiting" | "done")[] = [];
    let code = "";
    let followsAnnotation = false;
    for (const match of bare.matchAll(DIRECTIVE_OR_WORD)) {
      const { 0: found, 1: directive, 2: rest = "", 4: slot, index: offset } = match;
      const at = { source, offset, length: found.length };
      const isActive = (branches.at(-1) ?? "taken") === "taken";
      if (directive !== undefined) {
        const argument = rest.replaceAll("\\\n", " ").trim();
        if (/^(if|el|endif)/.test(directive)) this.#branch(branches, directive, argument, at);
        else if (isActive) this.#directive(directive, argument, include);
      } else if (isActive && slot !== undefined) annotations.push({ slot: slot.replace(/\s/g, ""), at });
      UNKNOWN_DECORATION.lastIndex = offset;
      const isDecoration = this.#isDecoration(found) || (followsAnnotation && UNKNOWN_DECORATION.test(bare));
      const keeps = isActive && directive === undefined && slot === undefined && !isDecoration;
      const between = bare.slice(code.length, offset);
      code += (isActive ? between : blank(between)) + (keeps ? found : blank(found));
      followsAnnotation = slot !== undefined;
    }
    return { source, code: withoutBracedDefaults(code + bare.slice(code.length)), annotations, comments };
  }

  macroValue(name: string, lookUp: LookUp): Constant | undefined {
    const text = this.#macros.get(name);
    if (!text || this.#values.has(name) || this.#depth > SPEC_LIMITS.nesting) return this.#values.get(name);
    // Absent while it is being worked out, which ends a macro that names itself.
    this.#values.set(name, undefined);
    this.#depth++;
    const value = evaluateText(text, (inner) => this.macroValue(inner, lookUp) ?? lookUp(inner), this.withTree);
    this.#depth--;
    this.#values.set(name, value);
    return value;
  }

  #isDecoration(word: string, depth = 0): boolean {
    const text = this.#macros.get(word);
    return (
      text !== undefined &&
      depth < SPEC_LIMITS.nesting &&
      (DECORATION.test(text) || this.#isDecoration(text, depth + 1))
    );
  }

  #directive(directive: string, argument: string, include: (path: string) => void): void {
    const [, name = "", text = ""] = /^(\w+)(.*)$/s.exec(argument) ?? [];
    this.#values.clear();
    if (directive === "define") this.#macros.set(name, text.startsWith("(") ? name : text.trim());
    else if (directive === "undef") this.#macros.delete(name);
    else if (directive === "include" && argument.startsWith('"')) include(argument.slice(1, -1));
  }

  #branch(branches: string[], directive: string, argument: string, at: Place): void {
    const opens = directive.startsWith("if");
    const outer = opens ? (branches.at(-1) ?? "taken") : branches.pop();
    if (directive === "endif") return;
    if (outer !== (opens ? "taken" : "waiting")) branches.push("done");
    else branches.push(directive === "else" || this.#holds(directive, argument, at) ? "taken" : "waiting");
  }

  #holds(directive: string, argument: string, at: Place): boolean {
    if (directive.endsWith("def")) return this.#macros.has(argument) !== directive.endsWith("ndef");
    const condition = argument
      .replace(/\bdefined\s*(?:\(\s*(\w+)\s*\)|(\w+))/g, (_, a, b) => (this.#macros.has(a ?? b) ? "1" : "0"))
      .replace(/\b[A-Za-z_]\w*\s*\([^()]*\)/g, "0");
    const value = evaluateText(condition, (name) => this.macroValue(name, () => 0n) ?? 0n, this.withTree);
    this.#values.clear();
    if (value === undefined) this.problems.add(at, "This condition cannot be worked out.", "Use #ifdef, or numbers.");
    return Boolean(value);
  }
}
