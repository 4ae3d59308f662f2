// Reads the JSON that `trestle gen` writes back into declarations. See format.ts.
import type { Problems } from "../errors.js";
import { SPEC_LIMITS } from "../limits.js";
import type { NativeType } from "../model.js";
import type {
  AttributeSyntax,
  ConstSyntax,
  Declaration,
  FnSyntax,
  LiteralSyntax,
  NamedSyntax,
  NamedTypeSyntax,
  ParamSyntax,
  PropSyntax,
  TypeSyntax,
} from "../syntax.js";
import { JSON_VERSION } from "./format.js";
import type { JsonNode } from "./nodes.js";

export function readModelJson(root: JsonNode, problems: Problems): Declaration[] {
  const version = root.get("version");
  if (version.value !== JSON_VERSION) {
    problems.fail(version.at, `This Trestle reads version ${JSON_VERSION} of the JSON format.`, "Update Trestle.");
  }
  const byOwner = new Map<string, JsonNode[]>();
  for (const fn of root.list("functions")) {
    const owner = fn.get("owner").text();
    if (!byOwner.has(owner)) byOwner.set(owner, []);
    byOwner.get(owner)?.push(fn);
  }
  const functionsOf = (owner: JsonNode): JsonNode[] => take(byOwner, owner.get("name").text()) ?? [];

  const types = root.list("types").map((type) => namedType(type, functionsOf));
  const outside = new Map(types.map((type) => [type.name, type]));
  const interfaces = root.list("interfaces").map((api): Declaration => {
    const inside = api.list("types").map((name) => take(outside, name.text()) ?? name.refuse("the name of a type"));
    const all = [...inside, ...api.list("constants").map(constant), ...members(functionsOf(api))];
    return { kind: "interface", ...named(api), version: literal(api.get("version")), members: all };
  });
  for (const [fn] of byOwner.values()) fn?.get("owner").refuse("the name of an interface or a handle");
  const placed = new Set(interfaces.flatMap((api) => (api.kind === "interface" ? api.members : [])));
  return [...types.filter((type) => !placed.has(type)), ...interfaces];
}

function take<T>(map: Map<string, T>, key: string): T | undefined {
  const value = map.get(key);
  map.delete(key);
  return value;
}

function named(node: JsonNode): NamedSyntax {
  const { at } = node.get("name");
  const attributes: AttributeSyntax[] = [];
  for (const name of ["deprecated", "since"]) {
    const argument = node.find(name);
    if (argument) attributes.push({ name, at: argument.at, argument: literal(argument) });
  }
  if (node.flag("staleOk")) attributes.push({ name: "stale_ok", at });
  if (node.flag("inScript")) attributes.push({ name: "in_script", at });
  return {
    name: node.get("name").text(),
    at,
    attributes,
    doc: node.find("doc")?.text(),
    nativeName: node.find("nativeName")?.cppName(),
  };
}

function literal(node: JsonNode, type?: TypeSyntax): LiteralSyntax {
  const { value, at } = node;
  if (typeof value === "boolean") return { kind: "word", text: String(value), at };
  if (typeof value === "number") return { kind: "number", text: Object.is(value, -0) ? "-0" : String(value), at };
  if (Array.isArray(value)) {
    const items = value.map((item) => literal(item, type));
    return { kind: "list", text: items.length > 0 ? "[...]" : "[]", items, at };
  }
  if (value instanceof Map && value.size === 0) return { kind: "map", text: "{}", at };
  return { kind: type && isWide(type) ? "number" : "string", text: node.text(), at };
}

/** Whether the values in it are 64-bit integers. */
function isWide(type: TypeSyntax): boolean {
  return type.kind === "name" ? type.name === "i64" || type.name === "u64" : "inner" in type && isWide(type.inner);
}

function type(node: JsonNode, depth = 0): TypeSyntax {
  const { value, at } = node;
  if (typeof value === "string") return { kind: "name", name: value, at };
  if (depth >= SPEC_LIMITS.nesting) node.refuse(`a type nested at most ${SPEC_LIMITS.nesting} deep`);
  for (const kind of ["list", "map", "optional"] as const) {
    if (node.find(kind)) return { kind, inner: type(node.get(kind), depth + 1), at };
  }
  if (node.find("array")) {
    return { kind: "array", inner: type(node.get("array"), depth + 1), length: literal(node.get("length")), at };
  }
  const lifetime = node.get("callback").oneOf("borrowed", "once", "kept");
  const result = node.find("result");
  return {
    kind: "callback",
    lifetime,
    params: node.list("params").map(variable),
    result: result && type(result, depth + 1),
    at,
  };
}

function native(node: JsonNode | undefined): NativeType | undefined {
  if (!node) return undefined;
  const length = node.find("length");
  return {
    name: node.get("name").cppName(),
    const: node.flag("const"),
    pointer: node.flag("pointer"),
    reference: node.flag("reference"),
    ...(node.flag("out") && { out: true }),
    ...(length && { length: { name: length.get("name").cppName(), type: length.get("type").cppName() } }),
  };
}

function variable(node: JsonNode): ParamSyntax {
  const given = node.find("default");
  const specType = type(node.get("specType"));
  return {
    ...named(node),
    type: specType,
    default: given && literal(given, specType),
    native: native(node.find("native")),
  };
}

function constant(node: JsonNode): ConstSyntax {
  const specType = type(node.get("specType"));
  return { kind: "const", ...named(node), type: specType, value: literal(node.get("value"), specType) };
}

function call(node: JsonNode): FnSyntax {
  const result = node.find("specResult");
  const params = node.list("params");
  const isLength = (index: number) => params[index - 1]?.find("native")?.find("length");
  return {
    kind: "fn",
    ...named(node),
    async: node.flag("async"),
    params: params.filter((_, index) => !isLength(index)).map(variable),
    result: result && type(result),
    nativeResult: native(node.find("nativeResult")),
    slot: node.flag("inScript") ? undefined : node.get("tableIndex").index(),
  };
}

function members(functions: readonly JsonNode[]): (FnSyntax | PropSyntax)[] {
  const withRole = (role: string) => functions.filter((fn) => fn.get("role").oneOf("call", "get", "set") === role);
  const setters = new Map(withRole("set").map((fn) => [fn.get("name").text(), fn]));
  const found = functions.flatMap((fn): (FnSyntax | PropSyntax)[] => {
    if (fn.get("role").value !== "get") return fn.get("role").value === "set" ? [] : [call(fn)];
    const setterSlot = take(setters, fn.get("name").text())?.get("tableIndex").index();
    const slot = fn.get("tableIndex").index();
    return [
      {
        kind: "prop",
        ...named(fn),
        type: type(fn.get("specResult")),
        readonly: setterSlot === undefined,
        slot,
        setterSlot,
      },
    ];
  });
  for (const setter of setters.values()) setter.get("name").refuse('a property that also has a "get"');
  return found;
}

function namedType(node: JsonNode, functionsOf: (owner: JsonNode) => JsonNode[]): NamedTypeSyntax {
  const kind = node.get("kind").oneOf("struct", "enum", "flags", "handle");
  if (kind === "struct") return { kind, ...named(node), fields: node.list("fields").map(variable) };
  if (kind === "handle") {
    const extern = node.flag("extern");
    const written = extern ? undefined : node.find("extends");
    const base = written && { name: written.text(), at: written.at };
    return { kind, ...named(node), extern, base, members: extern ? [] : members(functionsOf(node)) };
  }
  return {
    kind,
    ...named(node),
    values: node.list("values").map((entry) => ({ ...named(entry), value: literal(entry.get("value")) })),
  };
}
