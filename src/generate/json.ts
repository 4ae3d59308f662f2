// The model as JSON. src/spec/json/ describes the format, and reads it back.
import type {
  JsonFunction,
  JsonNamed,
  JsonNamedType,
  JsonSpec,
  JsonType,
  JsonValue,
  JsonVariable,
} from "../spec/json/format.js";
import { JSON_VERSION } from "../spec/json/format.js";
import type { Fn, Literal, Named, NamedType, NativeType, Param, Spec, Type } from "../spec/model.js";
import { scriptParams, scriptResult, typeName } from "../spec/types.js";
import { NOTICE } from "./code.js";

export function jsonModel(spec: Spec): string {
  // In the order of their names, so that it does not depend on which file declared what.
  const types = spec.types.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const model: JsonSpec = {
    version: JSON_VERSION,
    interfaces: spec.interfaces.map((api) => ({
      ...named(api),
      version: api.version,
      constants: api.constants.map((one) => ({ ...named(one), specType: type(one.type), value: value(one.value) })),
      types: api.types.map(({ name }) => name),
    })),
    types: types.map(namedType),
    functions: [
      ...spec.interfaces.flatMap(({ functions }) => functions),
      ...types.flatMap((one) => (one.kind === "handle" ? one.members : [])),
    ].map(fn),
  };
  // JSON has no comments, so the notice is a field, on the first line.
  return `{ "generated": "${NOTICE}",${JSON.stringify(model, null, 2).slice(1)}\n`;
}

function named({ name, doc, deprecated, nativeName }: Named): JsonNamed {
  return { name, doc, deprecated, nativeName };
}

function value(literal: Literal): JsonValue {
  if (Array.isArray(literal)) return literal.map(value);
  return typeof literal === "bigint" ? String(literal) : (literal as JsonValue);
}

function type(of: Type): JsonType {
  if (of.kind === "list") return { list: type(of.element) };
  if (of.kind === "array") return { array: type(of.element), length: of.length };
  if (of.kind === "map") return { map: type(of.element) };
  if (of.kind === "optional") return { optional: type(of.inner) };
  if (of.kind !== "callback") return typeName(of);
  return { callback: of.lifetime, params: of.params.map(variable), result: of.result && type(of.result) };
}

function variable(param: Param): JsonVariable {
  const given = param.default === undefined ? undefined : value(param.default);
  return { ...named(param), specType: type(param.type), default: given, native: param.native };
}

function namedType(of: NamedType): JsonNamedType {
  if (of.kind === "struct") return { kind: of.kind, ...named(of), fields: of.fields.map(variable) };
  if (of.kind === "handle") return { kind: of.kind, ...named(of), extern: of.extern, extends: of.base?.name };
  return { kind: of.kind, ...named(of), values: of.values.map((entry) => ({ ...named(entry), value: entry.value })) };
}

/** APIGen's names have no namespaces. `native` has them in full. */
function cppName(native: NativeType | undefined): string | undefined {
  return native?.name.startsWith("std::") ? native.name : native?.name.split("::").at(-1);
}

function cppParam(name: string, typeText: string, native?: NativeType) {
  return {
    type: typeText,
    name,
    const: native?.const ?? false,
    pointer: native?.pointer ?? false,
    reference: native?.reference ?? false,
  };
}

function fn(of: Fn): JsonFunction {
  const result = scriptResult(of);
  const { name, ...described } = named(of);
  return {
    name,
    returnType: cppName(of.nativeResult) ?? (result ? typeName(result) : "void"),
    tableIndex: of.slot,
    params: scriptParams(of).flatMap((param) => {
      const { native } = param;
      const passed = { ...cppParam(param.name, cppName(native) ?? typeName(param.type), native), ...variable(param) };
      return native?.length ? [passed, cppParam(native.length.name, native.length.type)] : [passed];
    }),
    pointer: of.nativeResult?.pointer ?? false,
    reference: of.nativeResult?.reference ?? false,
    private: false,
    owner: of.owner,
    role: of.role,
    specResult: result && type(result),
    nativeResult: of.nativeResult,
    since: of.since,
    async: of.async,
    staleOk: of.staleOk,
    inScript: of.inScript,
    ...described,
  };
}
