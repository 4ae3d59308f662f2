// Defaults, constants and attributes: from what was written to a value of the declared type.
import type { Problems } from "./errors.js";
import { flagsIn, joinBits } from "./flags.js";
import type { EnumType, FlagsType, IntegerKind, Literal, Named, Type, WideIntegerKind } from "./model.js";
import { INTEGER_RANGES, WIDE_INTEGER_RANGES } from "./model.js";
import { didYouMean } from "./suggest.js";
import type { LiteralSyntax, NamedSyntax } from "./syntax.js";
import { mayBeAbsent, required, typeName } from "./types.js";

const WHOLE = /^(-?)(0x[\da-f]+|0b[01]+|\d+)(?:\.0+)?$/i;
const DECIMAL = /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** How many names a misspelt one is compared with, so that a huge spec is still refused quickly. */
export const MAX_SUGGESTED = 500;
const VALUE_NAMES = new WeakMap<Type, ReadonlyMap<string, EnumType["values"][number]>>();

export function wholeNumber({ kind, text }: LiteralSyntax): bigint | undefined {
  const match = kind === "number" && text.length < 100 ? WHOLE.exec(text.replaceAll("_", "")) : null;
  return match ? BigInt(match[2] as string) * (match[1] ? -1n : 1n) : undefined;
}

function anyNumber(literal: LiteralSyntax): number {
  const text = literal.text.replaceAll("_", "");
  return Number(literal.kind === "number" && text.length < 400 && DECIMAL.test(text) ? text : wholeNumber(literal));
}

export function checkLiteral(literal: LiteralSyntax, type: Type, problems: Problems): Literal | undefined {
  const { kind, text, items = [] } = literal;
  const refuse = (hint: string): undefined => refuseLiteral(literal, type, hint, problems);
  const truth = kind === "word" && (text === "true" || text === "false") ? text === "true" : undefined;
  const absent = 'A type that ends in "?" may be left out, and needs no default.';
  switch (type.kind) {
    case "bool":
      return truth ?? refuse("Write true or false.");
    case "string":
      return kind === "string" ? text : refuse(`Write a string in double quotes. ${absent}`);
    case "list":
    case "array": {
      if (kind !== "list") return refuse("Write its items in brackets: [1, 2, 3].");
      if (type.kind === "array" && items.length !== type.length) {
        return refuse(`Write ${type.length} items, not ${items.length}.`);
      }
      return items.map((item) => checkLiteral(item, required(type.element), problems) as Literal);
    }
    case "map":
      return kind === "map" ? {} : refuse("The only map that can be written is the empty one, {}.");
    case "struct": {
      if (kind !== "map") return refuse(`Write {}, which leaves out every field. ${absent}`);
      const needed = type.fields.find((field) => !mayBeAbsent(field));
      return needed ? refuse(`Its field "${needed.name}" cannot be left out. Give that a default.`) : {};
    }
    case "flags": {
      if (kind !== "list") return refuse(`Write a list of its names, such as [${type.values[0]?.name ?? ""}] or [].`);
      const named = items.flatMap((item) => checkValueName(item, type, problems) ?? []);
      return flagsIn(type, joinBits(named)).map(({ name }) => name);
    }
    case "any": // stands for a type that had a problem
      return undefined;
    case "f32":
    case "f64": {
      const value = anyNumber(literal);
      const fits = Number.isFinite(type.kind === "f32" ? Math.fround(value) : value);
      return fits ? value : refuse("Write a finite number, such as 2.5 or 1e-3.");
    }
    case "data": {
      if (kind === "map" || (kind === "list" && items.length === 0)) return kind === "map" ? {} : [];
      const value = kind === "string" ? text : (truth ?? anyNumber(literal));
      const fits = typeof value !== "number" || Number.isFinite(value);
      return fits ? value : refuse("Write a number, a string, true, false, [] or {}. Without a default, data is null.");
    }
    case "enum":
      return checkValueName(literal, type, problems)?.name;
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

function checkValueName(
  literal: LiteralSyntax,
  type: EnumType | FlagsType,
  problems: Problems,
): EnumType["values"][number] | undefined {
  if (!VALUE_NAMES.has(type)) VALUE_NAMES.set(type, new Map(type.values.map((value) => [value.name, value])));
  const found = literal.kind === "number" ? undefined : VALUE_NAMES.get(type)?.get(literal.text);
  if (found) return found;
  const names = type.values.slice(0, MAX_SUGGESTED).map(({ name }) => name);
  const hint = `Write one of ${names.slice(0, 8).join(", ")}${names.length > 8 ? ", .." : ""}.`;
  return refuseLiteral(literal, type, hint + didYouMean(literal.text, names), problems);
}

function refuseLiteral({ kind, text, at }: LiteralSyntax, type: Type, hint: string, problems: Problems): undefined {
  const written = kind === "string" ? JSON.stringify(text.slice(0, 40)) : text.slice(0, 40);
  problems.add(at, `${written} is not a value of the type ${typeName(type)}.`, hint);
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
