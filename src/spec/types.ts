// Questions about the model's types.
import type { CallbackType, Fn, Interface, Literal, NamedType, Param, Spec, Type } from "./model.js";

/** The type as the IDL writes it. */
export function typeName(type: Type): string {
  switch (type.kind) {
    case "optional":
      return type.inner.kind === "callback" ? `(${typeName(type.inner)})?` : `${typeName(type.inner)}?`;
    case "list":
    case "map":
      return `${type.kind}<${typeName(type.element)}>`;
    case "array":
      return `[${typeName(type.element)}; ${type.length}]`;
    case "callback": {
      const params = type.params.map((param) => `${param.name}: ${typeName(param.type)}`).join(", ");
      return `${type.lifetime} fn(${params})${type.result ? ` -> ${typeName(type.result)}` : ""}`;
    }
    case "struct":
    case "enum":
    case "flags":
    case "handle":
      return type.name;
    default:
      return type.kind;
  }
}

/** A default or a constant as the IDL writes it. */
export function literalText(value: Literal, type: Type): string {
  if (Array.isArray(value)) return `[${value.map((item) => literalText(item, itemType(type))).join(", ")}]`;
  if (typeof value === "object") return "{}";
  if (typeof value !== "string" || "values" in type) return Object.is(value, -0) ? "-0" : String(value);
  const escaped = (character: string): string =>
    ({ '"': '\\"', "\\": "\\\\", "\n": "\\n" })[character] ?? `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return `"${value.replace(/["\\\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, escaped)}"`;
}

/** The type of each item of a default that is a list. For flags it is the flags, of which an item names one. */
export function itemType(type: Type): Type {
  return required(innerOf(type) ?? type);
}

/** A parameter or a field as the IDL writes it. */
export function paramText({ name, type, default: value }: Param): string {
  return `${name}: ${typeName(type)}${value === undefined ? "" : ` = ${literalText(value, type)}`}`;
}

/** The type without its `?`. */
export function required(type: Type): Type {
  return type.kind === "optional" ? type.inner : type;
}

/** What an optional, a list, an array or a map holds. */
export function innerOf(type: Type): Type | undefined {
  return type.kind === "optional" ? type.inner : "element" in type ? type.element : undefined;
}

export function callbackOf(type: Type): CallbackType | undefined {
  const inner = required(type);
  return inner.kind === "callback" ? inner : undefined;
}

/** Whether a script may leave it out. `data` may be null, so it may be left out too. */
export function mayBeAbsent(param: Param): boolean {
  return param.default !== undefined || ["optional", "data", "any"].includes(param.type.kind);
}

/** The parameters that a script writes. */
export function scriptParams(fn: Fn): readonly Param[] {
  return fn.async ? fn.params.slice(0, -1) : fn.params;
}

/** Whether this callback of the function is the `resume` that ends a script's wait. */
export function isResume(fn: Fn, callback: CallbackType): boolean {
  return fn.async === true && callback === fn.params.at(-1)?.type;
}

/** What a script gets back; for an `async` function, after waiting. */
export function scriptResult(fn: Fn): Type | undefined {
  const resume = fn.async ? fn.params.at(-1) : undefined;
  return resume ? callbackOf(resume.type)?.params[0]?.type : fn.result;
}

/** The functions of every interface, then the members of every handle. */
export function allFunctions(spec: Spec): Fn[] {
  return [
    ...spec.interfaces.flatMap(({ functions }) => functions),
    ...spec.types.flatMap((type) => (type.kind === "handle" ? type.members : [])),
  ];
}

/** The declared types that a type names itself, without those inside them. */
export function namedTypesIn(type: Type | undefined): NamedType[] {
  switch (type?.kind) {
    case "optional":
      return namedTypesIn(type.inner);
    case "list":
    case "array":
    case "map":
      return namedTypesIn(type.element);
    case "callback":
      return namedTypesInSignature(type);
    case "struct":
    case "enum":
    case "flags":
    case "handle":
      return [type];
    default:
      return [];
  }
}

function namedTypesInSignature({ params, result }: Pick<Fn, "params" | "result">): NamedType[] {
  return [...params.map(({ type }) => type), result].flatMap(namedTypesIn);
}

/** `also`, the types that these interfaces declare or use, and all that those lead to. */
export function typesUsedBy(interfaces: readonly Interface[], also: readonly NamedType[] = []): Set<NamedType> {
  const used = new Set([
    ...also,
    ...interfaces.flatMap(({ types, functions, constants }) => [
      ...types,
      ...functions.flatMap(namedTypesInSignature),
      ...constants.flatMap(({ type }) => namedTypesIn(type)),
    ]),
  ]);
  for (const type of used) {
    const parts = type.kind === "struct" ? [{ params: type.fields }] : type.kind === "handle" ? type.members : [];
    for (const next of parts.flatMap(namedTypesInSignature)) used.add(next);
    if (type.kind === "handle" && type.base) used.add(type.base);
  }
  return used;
}

/** What a `@stale_ok` member gives on a stale handle. */
export function staleResult(fn: Fn): false | 0 {
  return fn.result?.kind === "f64" ? 0 : false;
}
