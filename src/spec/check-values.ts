// Defaults, constants and attributes: from what was written to a value of the declared type.
import type { Problems } from "./errors.js";
import type { IntegerKind, Literal, Named, Type, WideIntegerKind } from "./model.js";
import { INTEGER_RANGES, WIDE_INTEGER_RANGES } from "./model.js";
import { didYouMean } from "./suggest.js";
import type { LiteralSyntax, NamedSyntax } from "./syntax.js";
import { typeName } from "./types.js";

const WHOLE = /^(-?)(0x[\da-f]+|0b[01]+|\d+)(?:\.0+)?$/i;
const DECIMAL = /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** How many names a misspelt one is compared with, so that a huge spec is still refused quickly. */
export const MAX_SUGGESTED = 500;
const VALUE_NAMES = new WeakMap<Type, ReadonlySet<string>>();

function wholeNumber({ kind, text }: LiteralSyntax): bigint | undefined {
  const match = kind === "number" && text.length < 100 ? WHOLE.exec(text.replaceAll("_", "")) : null;
  return match ? BigInt(match[2] as string) * (match[1] ? -1n : 1n) : undefined;
}

function anyNumber(literal: LiteralSyntax): number {
  const text = literal.text.replaceAll("_", "");
  return Number(literal.kind === "number" && text.length < 400 && DECIMAL.test(text) ? text : wholeNumber(literal));
}

export function checkLiteral(literal: LiteralSyntax, type: Type, problems: Problems): Literal | undefined {
  const { kind, text, at } = literal;
  const refuse = (hint: string): undefined => {
    const written = kind === "string" ? JSON.stringify(text.slice(0, 40)) : text.slice(0, 40);
    problems.add(at, `${written} is not a value of the type ${typeName(type)}.`, hint);
  };
  const truth = kind === "word" && (text === "true" || text === "false") ? text === "true" : undefined;
  const absent = 'A type that ends in "?" may be left out, and needs no default.';
  switch (type.kind) {
    case "bool":
      return truth ?? refuse("Write true or false.");
    case "string":
      return kind === "string" ? text : refuse(`Write a string in double quotes. ${absent}`);
    case "list":
      return kind === "list" ? [] : refuse("The only list that can be written is the empty one, [].");
    case "f32":
    case "f64": {
      const value = anyNumber(literal);
      const fits = Number.isFinite(type.kind === "f32" ? Math.fround(value) : value);
      return fits ? value : refuse("Write a finite number, such as 2.5 or 1e-3.");
    }
    case "data": {
      const value = kind === "list" ? ([] as const) : kind === "string" ? text : (truth ?? anyNumber(literal));
      const fits = typeof value !== "number" || Number.isFinite(value);
      return fits ? value : refuse("Write a number, a string, true, false or []. Without a default, data is null.");
    }
    case "enum": {
      if (!VALUE_NAMES.has(type)) VALUE_NAMES.set(type, new Set(type.values.map(({ name }) => name)));
      if (kind !== "number" && VALUE_NAMES.get(type)?.has(text)) return text;
      const names = type.values.slice(0, MAX_SUGGESTED).map(({ name }) => name);
      return refuse(
        `Write one of ${names.slice(0, 8).join(", ")}${names.length > 8 ? ", .." : ""}.${didYouMean(text, names)}`,
      );
    }
    default: {
      const range = INTEGER_RANGES[type.kind as IntegerKind] ?? WIDE_INTEGER_RANGES[type.kind as WideIntegerKind];
      if (!range) return refuse(`No value of this type can be written. ${absent}`);
      const value = wholeNumber(literal);
      if (value === undefined || value < range[0] || value > range[1]) {
        return refuse(`Write a whole number from ${range[0]} to ${range[1]}.`);
      }
      return type.kind in WIDE_INTEGER_RANGES ? value : Number(value);
    }
  }
}

export function checkVersion(literal: LiteralSyntax | undefined, problems: Problems): number {
  if (!literal) return 1;
  const version = Number(wholeNumber(literal));
  if (version >= 1 && version <= INTEGER_RANGES.u16[1]) return version;
  problems.add(literal.at, "This is not a version.", `Write a whole number from 1 to ${INTEGER_RANGES.u16[1]}.`);
  return 1;
}

const ATTRIBUTES = new Map([
  ["deprecated", { argument: "string", usage: '@deprecated("Use move.")', place: "a declaration" }],
  ["since", { argument: "number", usage: "@since(2)", place: "a function or a property" }],
  ["stale_ok", { usage: "@stale_ok", place: "a method or property of a handle" }],
  ["in_script", { usage: "@in_script", place: "a function of interface engine" }],
]);

/** A part of the model while it is filled in. Spreading it into a new object would double the time to check a spec. */
export type Draft<T> = { -readonly [Key in keyof T]: T[Key] };

/** The name, doc and deprecation of anything. `allowed` lists the other attributes that it may have. */
export function checkNamed(syntax: NamedSyntax, problems: Problems, allowed: readonly string[] = []): Named {
  const named: Draft<Named> = { name: syntax.name };
  if (syntax.doc) named.doc = syntax.doc;
  if (syntax.nativeName) named.nativeName = syntax.nativeName;
  syntax.attributes.forEach(({ name, argument, at }, index) => {
    const rule = ATTRIBUTES.get(name);
    if (!rule) {
      const known = [...ATTRIBUTES.keys()];
      problems.add(at, `There is no attribute @${name}.`, `Use @${known.join(", @")}.${didYouMean(name, known)}`);
    } else if (name !== "deprecated" && !allowed.includes(name)) {
      problems.add(at, `@${name} does not belong here.`, `Put it on ${rule.place}.`);
    } else if (argument?.kind !== rule.argument || argument?.text === "") {
      problems.add(at, `@${name} has the wrong form.`, `Write ${rule.usage}.`);
    } else if (syntax.attributes.findIndex((other) => other.name === name) < index) {
      problems.add(at, `@${name} is given twice.`, "Keep one.");
    } else if (name === "deprecated") named.deprecated = argument?.text;
  });
  return named;
}
