// The part of the IDL's grammar that is inside a declaration: names, types, parameters and values.
import { SPEC_LIMITS } from "./limits.js";
import type { Lifetime } from "./model.js";
import type { AttributeSyntax, LiteralSyntax, NamedSyntax, ParamSyntax, TypeSyntax } from "./syntax.js";
import type { TokenCursor } from "./tokens.js";

const LIFETIMES: readonly string[] = ["borrowed", "once", "kept"] satisfies Lifetime[];

/** What stands in front of a declaration. */
export type Preamble = Pick<NamedSyntax, "doc" | "attributes">;

export function readPreamble(tokens: TokenCursor): Preamble {
  let { doc } = tokens.peek();
  const attributes: AttributeSyntax[] = [];
  while (tokens.accept("@")) {
    const hint = 'An attribute looks like @stale_ok or @deprecated("Use move.").';
    const { name, at } = readName(tokens, hint);
    const argument = tokens.accept("(") ? readLiteral(tokens) : undefined;
    if (argument) tokens.expect(")", hint);
    attributes.push({ name, argument, at });
    doc = [doc, tokens.peek().doc].filter(Boolean).join("\n") || undefined;
  }
  return { doc, attributes };
}

/** No word is reserved, so any can be a name. */
export function readName(tokens: TokenCursor, hint: string): Pick<NamedSyntax, "name" | "at"> {
  if (tokens.peek().kind !== "word") tokens.unexpected("a name", hint);
  const at = tokens.next();
  return { name: at.text, at };
}

export function readLiteral(tokens: TokenCursor, depth = 0): LiteralSyntax {
  const at = tokens.peek();
  if (tokens.accept("[")) {
    if (depth > SPEC_LIMITS.nesting) {
      tokens.refuse(at, `This value is nested more than ${SPEC_LIMITS.nesting} deep.`, "No type is that deep.");
    }
    const items: LiteralSyntax[] = [];
    while (!tokens.accept("]")) {
      items.push(readLiteral(tokens, depth + 1));
      if (!tokens.sees("]")) tokens.expect(",", 'Put "," between the items, and "]" after the last.');
    }
    return { kind: "list", text: items.length > 0 ? "[...]" : "[]", items, at };
  }
  if (tokens.sees("{") && (depth > 0 || tokens.sees("=", -1))) {
    const hint = "Write {}. It is an empty map, or a struct whose fields all have their own defaults.";
    if (!tokens.sees("}", 1)) tokens.refuse(at, "A default cannot have keys or fields.", hint);
    tokens.index += 2;
    return { kind: "map", text: "{}", at };
  }
  if (at.kind === "mark" || at.kind === "end") {
    tokens.unexpected("a value", 'Write a number, a "string", true, false, the name of an enum value, a [list] or {}.');
  }
  tokens.next();
  return { kind: at.kind, text: at.text, at };
}

/** A parameter or a field: `name: type = default`. */
export function readParam(tokens: TokenCursor, depth: number): ParamSyntax {
  const { doc, attributes } = readPreamble(tokens);
  refuseVariadic(tokens);
  const hint = "Write the name first and then the type, as in count: i32.";
  const { name, at } = readName(tokens, hint);
  if (tokens.sees("?")) tokens.refuse(tokens.peek(), 'The "?" belongs to the type.', `Write ${name}: T?.`);
  tokens.expect(":", hint);
  const type = readType(tokens, depth);
  const given = tokens.accept("=") ? readLiteral(tokens) : undefined;
  if (tokens.sees("|"))
    tokens.refuse(tokens.peek(), 'Flags are not joined with "|".', "Write a list: [first, second].");
  return { name, at, doc, attributes, type, default: given };
}

/** `(parameters) -> result` */
export function readSignature(tokens: TokenCursor, depth: number): { params: ParamSyntax[]; result?: TypeSyntax } {
  tokens.expect("(", "Parameters go in brackets, even when there are none: fn reset();");
  const params: ParamSyntax[] = [];
  while (!tokens.accept(")")) {
    const param = readParam(tokens, depth);
    if (!tokens.sees(")")) tokens.expect(",", 'Put "," between parameters, and ")" after the last.');
    params.push(withTrailingDoc(tokens, param));
  }
  if (tokens.sees(":")) tokens.unexpected('"->"', "A result follows an arrow: fn count() -> i32;");
  return { params, result: tokens.accept("->") ? readType(tokens, depth) : undefined };
}

export function withTrailingDoc<T extends NamedSyntax>(tokens: TokenCursor, item: T): T {
  const doc = tokens.peek(-1).trailingDoc;
  return doc ? { ...item, doc: item.doc ? `${item.doc}\n${doc}` : doc } : item;
}

export function readType(tokens: TokenCursor, depth: number): TypeSyntax {
  const at = tokens.peek();
  if (depth > SPEC_LIMITS.nesting) {
    tokens.refuse(at, `This type is nested more than ${SPEC_LIMITS.nesting} deep.`, "Use data for a deep tree.");
  }
  refuseVariadic(tokens);
  refusePointer(tokens);
  const inner = readRequiredType(tokens, depth);
  const type: TypeSyntax = tokens.accept("?") ? { kind: "optional", inner, at } : inner;
  refusePointer(tokens);
  if (tokens.sees("?")) tokens.refuse(tokens.peek(), "This type is optional already.", 'Keep one "?".');
  if (tokens.sees("["))
    tokens.refuse(tokens.peek(), "Brackets do not follow a type.", "Write list<T>, or [T; 3] for a fixed array.");
  if (tokens.sees("|")) {
    tokens.refuse(tokens.peek(), "A spec cannot say an untagged union.", "Use T?, data, or a struct with an enum.");
  }
  return type;
}

function readRequiredType(tokens: TokenCursor, depth: number): TypeSyntax {
  const at = tokens.peek();
  if (tokens.accept("(")) {
    const inner = readType(tokens, depth + 1);
    tokens.expect(")", "An optional callback is written (kept fn())?.");
    return inner;
  }
  if (tokens.accept("[")) {
    const hint = "A fixed array has a type and a length: [f32; 3]. For any length, write list<T>.";
    const inner = readType(tokens, depth + 1);
    tokens.expect(";", hint);
    const length = readLiteral(tokens);
    tokens.expect("]", hint);
    return { kind: "array", inner, length, at };
  }
  if (tokens.sees("fn", 1) && LIFETIMES.includes(at.text)) {
    tokens.index += 2;
    return { kind: "callback", lifetime: at.text as Lifetime, ...readSignature(tokens, depth + 1), at };
  }
  const misspelt = at.kind === "word" && tokens.sees("fn", 1) && tokens.sees("(", 2);
  if (misspelt || (tokens.sees("fn") && tokens.sees("(", 1))) {
    tokens.problems.add(
      at,
      misspelt ? `"${at.text}" is not a lifetime.` : "This callback has no lifetime.",
      "Write borrowed fn (called only during this call), once fn (fires once, later) or kept fn (until cancelled).",
    );
    tokens.index += misspelt ? 2 : 1;
    return { kind: "callback", lifetime: "kept", ...readSignature(tokens, depth + 1), at };
  }
  if (at.kind !== "word") tokens.unexpected("a type", "Write a type such as f64, string, list<i32> or Vec2?.");
  tokens.next();
  if (!tokens.sees("<")) return { kind: "name", name: at.text, at };
  const kind = at.text;
  if (kind !== "list" && kind !== "map") {
    tokens.refuse(at, `There is no ${kind}<...>.`, "Write list<T>, [T; N], map<T>, or T? for an optional.");
  }
  tokens.next();
  const inner = readType(tokens, depth + 1);
  const hints = {
    list: "A list has one element type: list<T>.",
    map: "A map's keys are always strings: write map<T>.",
  };
  tokens.expect(">", hints[kind]);
  return { kind, inner, at };
}

function refuseVariadic(tokens: TokenCursor): void {
  if (tokens.sees("...")) tokens.refuse(tokens.peek(), "A spec cannot say a variadic.", "Take a list<T>, or data.");
}

function refusePointer(tokens: TokenCursor): void {
  if (tokens.sees("*") || tokens.sees("&")) {
    tokens.refuse(tokens.peek(), "A spec cannot say a raw pointer.", "Use a handle, a struct or bytes.");
  }
}
