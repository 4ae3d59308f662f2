// C++ functions to the spec's interfaces. This is where pointers and references get their meaning.
import type { Problems } from "../errors.js";
import { pascalCase, snakeCase } from "../names.js";
import type { AttributeSyntax, Declaration, FnSyntax, ParamSyntax, TypeSyntax } from "../syntax.js";
import type { CppFunction, CppType, CppVariable } from "./cpp-model.js";
import { CPP_NUMBERS } from "./cpp-model.js";
import { isText, named, namedSyntax, nativeType, optional, TypeLowering } from "./lower-types.js";

const TEXT_BUFFER = {
  message: "A buffer to write text into cannot cross.",
  hint: "Return a std::string, or make the pointer const if the function only reads it.",
};

const BYTES_RESULT = {
  message: "This looks like bytes of unknown length.",
  hint: "Write them into a buffer that the caller passes with its size.",
};

export function lowerFunctions(functions: readonly CppFunction[], problems: Problems): Declaration[] {
  const types = new TypeLowering(problems, objectsIn(functions));
  const uses = new Map<string, number>();
  const key = (fn: CppFunction): string => `${fn.interface}.${fn.name}`;
  for (const fn of functions) uses.set(key(fn), (uses.get(key(fn)) ?? 0) + 1);

  const interfaces = new Map<string, FnSyntax[]>();
  for (const fn of functions) {
    // An overload, or C's `drawing_clear`, takes its name from its slot.
    const hasPrefix = `_${snakeCase(fn.name)}`.endsWith(`_${fn.interface}_${snakeCase(fn.slotName)}`);
    const name = hasPrefix || (uses.get(key(fn)) as number) > 1 ? fn.slotName : fn.name;
    if (!interfaces.has(fn.interface)) interfaces.set(fn.interface, []);
    interfaces.get(fn.interface)?.push(lowerFunction({ ...fn, name }, types));
  }
  return [
    ...types.declarations,
    ...[...interfaces].map(
      ([name, members]): Declaration => ({
        kind: "interface",
        name,
        at: (members[0] as FnSyntax).at,
        attributes: [],
        members,
      }),
    ),
  ];
}

/** A struct whose address is handed out for writing, and which is never copied, has an identity. */
function objectsIn(functions: readonly CppFunction[]): Set<unknown> {
  const isAddress = (type: CppType): boolean => type.pointer || type.reference;
  const results = functions.map(({ result }) => result);
  const objects = new Set(results.flatMap((type) => (isAddress(type) && !type.const ? [type.declared] : [])));
  for (const type of [...results, ...functions.flatMap(({ params }) => params.map((param) => param.type))]) {
    if (!isAddress(type)) objects.delete(type.declared);
  }
  return objects;
}

function lowerFunction(fn: CppFunction, types: TypeLowering): FnSyntax {
  const params: ParamSyntax[] = [];
  for (let index = 0; index < fn.params.length; index++) {
    const given = fn.params[index] as CppVariable;
    const param = { ...given, name: given.name || `arg${index + 1}` };
    const next = fn.params[index + 1];
    if (next && !types.isHandle(param.type) && isLengthOf(param, next)) {
      params.push(lowerArray(param, next, types));
      index++;
    } else params.push(lowerParam(param, types));
  }
  const { at, deprecated } = fn;
  const attributes: AttributeSyntax[] = deprecated
    ? [{ name: "deprecated", at, argument: { kind: "string", text: deprecated, at } }]
    : [];
  const result = lowerResult(fn, params, types);
  return {
    kind: "fn",
    ...namedSyntax(fn),
    attributes,
    async: false,
    params,
    result,
    slot: fn.slot,
    nativeResult: nativeType(fn.result),
  };
}

function isBytes({ name }: CppType): boolean {
  return name === "void" || CPP_NUMBERS.get(name) === "u8";
}

/** `size` after text may be a font's, and `count` after `void *` is of unknown items, so each kind has its own words. */
function isLengthOf({ type }: CppVariable, next: CppVariable): boolean {
  const isWhole = /^[iu]/.test(CPP_NUMBERS.get(next.type.name) ?? "") && !next.type.pointer && !next.type.reference;
  if (!type.pointer || !isWhole) return false;
  const name = snakeCase(next.name);
  if (/(^|_)(len|length)$/.test(name)) return true;
  if (/(^|_)(size|bytes)$/.test(name)) return isBytes(type) || next.type.name.endsWith("size_t");
  return !isText(type) && type.name !== "void" && /^(n|num)(_|$)|(^|_)count$/.test(name);
}

function lowerArray(param: CppVariable, length: CppVariable, types: TypeLowering): ParamSyntax {
  const { at, const: isConst, refusal } = param.type;
  let type: TypeSyntax;
  if (refusal) type = types.refuse(refusal);
  else if (isText(param.type)) type = isConst ? named("string", at) : types.refuse({ at, ...TEXT_BUFFER });
  else type = isBytes(param.type) ? named("bytes", at) : { kind: "list", inner: types.lower(param.type), at };
  const native = {
    ...nativeType(param.type),
    ...(!isConst && { out: true }),
    length: { name: length.name, type: length.type.name },
  };
  return { ...types.variable({ ...param, default: undefined }, type), native };
}

function lowerParam(param: CppVariable, types: TypeLowering): ParamSyntax {
  const { type } = param;
  const refuse = (message: string, hint: string) => types.variable(param, types.refuse({ at: type.at, message, hint }));
  if (!(type.pointer || type.reference) || type.refusal || types.isHandle(type)) return types.variable(param);
  if (type.pointer && isText(type)) {
    return type.const ? types.variable(param) : refuse(TEXT_BUFFER.message, TEXT_BUFFER.hint);
  }
  if (type.const && type.pointer && CPP_NUMBERS.has(type.name)) {
    return refuse(
      "This looks like an array of unknown length.",
      "Follow it with a parameter named count, or pass it by value.",
    );
  }
  if (type.const) return types.variable(param);
  const lowered = types.variable({ ...param, default: undefined });
  return { ...lowered, type: optional(lowered.type), native: { ...nativeType(type), out: true } };
}

function lowerResult(fn: CppFunction, params: readonly ParamSyntax[], types: TypeLowering): TypeSyntax | undefined {
  const { result, at } = fn;
  const values: ParamSyntax[] = params.flatMap(({ name, at, doc, type, native }) =>
    native?.out ? [{ name, at, doc, attributes: [], type: type.kind === "optional" ? type.inner : type }] : [],
  );
  if (result.name !== "void" || result.pointer) {
    const isBuffer = result.pointer && CPP_NUMBERS.get(result.name) === "u8";
    const type = isBuffer ? types.refuse({ at: result.at, ...BYTES_RESULT }) : types.lower(result);
    const name = values.some((value) => value.name === "result") ? "returned" : "result";
    values.unshift({ name, at, attributes: [], type: result.pointer ? optional(type) : type });
  }
  if (values.length <= 1) return values[0]?.type;
  const name = `${pascalCase(fn.interface)}${pascalCase(fn.name)}Result`;
  types.declarations.push({
    kind: "struct",
    name,
    at,
    attributes: [],
    doc: `What ${fn.name} gives back.`,
    fields: values,
  });
  return named(name, at);
}
