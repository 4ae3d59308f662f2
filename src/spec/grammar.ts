// The IDL's declarations. After a syntax error, reading goes on at the next one.
import type { Problems, SpecSource } from "./errors.js";
import type { Preamble } from "./grammar-types.js";
import {
  readLiteral,
  readName,
  readParam,
  readPreamble,
  readSignature,
  readType,
  withTrailingDoc,
} from "./grammar-types.js";
import { didYouMean } from "./suggest.js";
import type {
  ConstSyntax,
  Declaration,
  EnumSyntax,
  FnSyntax,
  HandleSyntax,
  InterfaceSyntax,
  NamedSyntax,
  NamedTypeSyntax,
  PropSyntax,
  StructSyntax,
} from "./syntax.js";
import { ABANDON, TokenCursor, tokenize } from "./tokens.js";

/** The reader for each word that can start a declaration. */
type Readers<T> = Readonly<Record<string, (tokens: TokenCursor, preamble: Preamble) => T>>;

const TYPES: Readers<NamedTypeSyntax> = {
  struct: readStruct,
  enum: readEnum,
  flags: readEnum,
  handle: readHandle,
  extern: readHandle,
};
const MEMBERS: Readers<FnSyntax | PropSyntax> = {
  fn: readFunction,
  async: readFunction,
  prop: readProperty,
  readonly: readProperty,
};
const IN_FILE: Readers<Declaration> = { interface: readInterface, ...TYPES };
const IN_INTERFACE: Readers<InterfaceSyntax["members"][number]> = { ...MEMBERS, const: readConstant, ...TYPES };

export function readIdl(source: SpecSource, problems: Problems): Declaration[] {
  const tokens = new TokenCursor(tokenize(source, problems), problems);
  const declarations: Declaration[] = [];
  const hint = "A file holds interfaces, structs, enums, flags and handles. Functions go in interface name { ... }.";
  while (tokens.peek().kind !== "end") {
    const start = tokens.index;
    const declaration = attempt(tokens, ";", () => readOneOf(tokens, IN_FILE, hint));
    if (declaration) declarations.push(declaration);
    if (tokens.index === start) tokens.next();
  }
  return declarations;
}

function readOneOf<T>(tokens: TokenCursor, readers: Readers<T>, hint: string): T {
  const preamble = readPreamble(tokens);
  const { kind, text } = tokens.peek();
  const reader = kind === "word" && Object.hasOwn(readers, text) ? readers[text] : undefined;
  if (reader) return reader(tokens, preamble);
  return tokens.unexpected("a declaration", hint + (kind === "word" ? didYouMean(text, Object.keys(readers)) : ""));
}

/** Reads one item. If that fails, skips past its separator or its block, or up to the end of the enclosing block. */
function attempt<T>(tokens: TokenCursor, separator: string, read: () => T): T | undefined {
  try {
    return read();
  } catch (thrown) {
    if (thrown !== ABANDON) throw thrown;
  }
  let inDefault = false;
  for (let depth = 0; tokens.peek().kind !== "end" && !(depth === 0 && tokens.sees("}")); ) {
    const closes = tokens.sees("}");
    // Neither the braces of `= {}` nor the ";" of `[T; N]` end an item.
    if (depth === 0) inDefault = ["=", "[", ","].some((mark) => tokens.sees(mark, -1));
    depth += Number(tokens.sees("{")) - Number(closes);
    const isLast = depth === 0 && (closes ? !inDefault : tokens.sees(separator) && !tokens.sees("]", 2));
    tokens.next();
    if (isLast) break;
  }
  return undefined;
}

function readBlock<T extends NamedSyntax>(tokens: TokenCursor, separator: string, read: () => T): T[] {
  const opening = tokens.peek();
  tokens.expect("{", 'Put the members between "{" and "}".');
  const items: T[] = [];
  while (!tokens.accept("}")) {
    if (tokens.peek().kind === "end" || (tokens.sees("interface") && tokens.peek(1).kind === "word")) {
      tokens.problems.add(opening, 'This "{" is never closed.', 'Add "}" after its last member.');
      break;
    }
    const item = attempt(tokens, separator, read);
    if (item) items.push(withTrailingDoc(tokens, item));
  }
  tokens.accept(";");
  return items;
}

/** A missing separator in front of the next item loses nothing, so reading goes on. */
function readEnd(tokens: TokenCursor, separator: string): void {
  if (tokens.accept(separator)) return;
  const hint = separator === ";" ? 'End each member with ";".' : 'Put "," between the values.';
  if (tokens.peek().kind === "mark" && !["}", "@", ",", ";"].some((mark) => tokens.sees(mark))) {
    tokens.unexpected(`"${separator}"`, hint);
  }
  tokens.problems.add(tokens.afterLast(), `A "${separator}" is missing here.`, hint);
  if (!tokens.accept(",")) tokens.accept(";");
}

function readInterface(tokens: TokenCursor, preamble: Preamble): InterfaceSyntax {
  tokens.next();
  const named = readName(tokens, "Write interface name { ... }.");
  const version = tokens.accept("version") ? readLiteral(tokens) : undefined;
  const hint = "An interface holds functions, properties, constants and types, such as fn add(a: f64, b: f64) -> f64;";
  const members = readBlock(tokens, ";", () => readOneOf(tokens, IN_INTERFACE, hint));
  return { kind: "interface", ...preamble, ...named, version, members };
}

function readFunction(tokens: TokenCursor, { doc, attributes }: Preamble): FnSyntax {
  const async = tokens.accept("async");
  tokens.expect("fn", "Write async fn name(...);");
  const { name, at } = readName(tokens, "Write fn name(parameters) -> result;");
  const { params, result } = readSignature(tokens, 0);
  readEnd(tokens, ";");
  return { kind: "fn", name, at, doc, attributes, async, params, result };
}

function readProperty(tokens: TokenCursor, preamble: Preamble): PropSyntax {
  const hint = "Write prop x: f64; or readonly prop id: u32;";
  const readonly = tokens.accept("readonly");
  tokens.expect("prop", hint);
  const named = readName(tokens, hint);
  tokens.expect(":", hint);
  const type = readType(tokens, 0);
  readEnd(tokens, ";");
  return { kind: "prop", ...preamble, ...named, readonly, type };
}

function readConstant(tokens: TokenCursor, preamble: Preamble): ConstSyntax {
  const hint = "Write const MAX: i32 = 4;";
  tokens.next();
  const named = readName(tokens, hint);
  tokens.expect(":", hint);
  const type = readType(tokens, 0);
  tokens.expect("=", hint);
  const value = readLiteral(tokens);
  readEnd(tokens, ";");
  return { kind: "const", ...preamble, ...named, type, value };
}

function readStruct(tokens: TokenCursor, preamble: Preamble): StructSyntax {
  tokens.next();
  const named = readName(tokens, "Write struct Vec2 { x: f64; y: f64; }.");
  const fields = readBlock(tokens, ";", () => {
    const field = readParam(tokens, 0);
    if (!tokens.sees("}") && !tokens.accept(",")) readEnd(tokens, ";");
    return field;
  });
  return { kind: "struct", ...preamble, ...named, fields };
}

function readEnum(tokens: TokenCursor, preamble: Preamble): EnumSyntax {
  const kind = tokens.next().text as EnumSyntax["kind"];
  const hint = kind === "enum" ? "Write enum Key { left, right = 5 }." : "Write flags Layers { ground, water = 8 }.";
  const named = readName(tokens, hint);
  const values = readBlock(tokens, ",", () => {
    const { doc, attributes } = readPreamble(tokens);
    const { name, at } = readName(tokens, hint);
    const value = tokens.accept("=") ? readLiteral(tokens) : undefined;
    if (!tokens.sees("}")) readEnd(tokens, ",");
    return { name, at, doc, attributes, value };
  });
  return { kind, ...preamble, ...named, values };
}

function readHandle(tokens: TokenCursor, preamble: Preamble): HandleSyntax {
  const extern = tokens.accept("extern");
  tokens.expect("handle", "Only a handle can come from another spec: extern handle Entity;");
  const named = readName(tokens, "Write handle Entity { ... }.");
  const hintForBase = "A handle extends one other: handle Mesh extends Node { ... }.";
  if (!extern && tokens.sees(":")) tokens.unexpected('"extends"', hintForBase);
  const base = !extern && tokens.accept("extends") ? readName(tokens, hintForBase) : undefined;
  if (base && tokens.sees(",")) tokens.unexpected('"{"', hintForBase);
  const handle = { kind: "handle", ...preamble, ...named, extern, base } as const;
  if (extern) tokens.expect(";", "The spec that declares this handle gives its members: extern handle Entity;");
  if (extern || tokens.accept(";")) return { ...handle, members: [] };
  const hint = "A handle holds methods and properties, such as fn destroy(); and prop x: f64;";
  return { ...handle, members: readBlock(tokens, ";", () => readOneOf(tokens, MEMBERS, hint)) };
}
