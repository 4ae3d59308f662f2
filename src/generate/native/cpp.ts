// The `cpp` target: the file that fills the call table from annotated headers. An engine that is
// compiled with it is a plugin.
import type { Fn, NamedType, NativeType, Param, StructType, Type } from "../../spec/model.js";
import { qualifiedName } from "../../spec/names.js";
import { required } from "../../spec/types.js";
import { fileText, indent, type Lines, NOTICE, spaced } from "../code.js";
import type { GeneratedFiles, TargetInput } from "../targets.js";
import { slotsOf } from "./abi.js";
import { abiHeader } from "./c.js";
import { provideBody } from "./c-provider.js";
import { cComment } from "./c-text.js";
import { CTypes, paramList } from "./c-types.js";
import { memberName } from "./names.js";
import templates from "./templates.files.js";

export function cppTable({ spec, name, headers = [] }: TargetInput): GeneratedFiles {
  const functions = slotsOf(spec).flatMap((fn) => fn ?? []);
  const stranger = functions.find(({ nativeName }) => !nativeName);
  if (headers.length === 0 || stranger) {
    const what = stranger ? `${qualifiedName(stranger)} comes from none` : "it was given none";
    throw new Error(`The target cpp fills the table from annotated headers, and ${what}. For IDL, use the target c.`);
  }
  const odd = headers.find((path) => /["\p{Cc}]/u.test(path));
  if (odd) throw new Error(`C++ cannot include ${JSON.stringify(odd)}. Rename the file.`);

  const types = new CTypes(spec, name);
  const cpp = new Thunks(types);
  const thunkNames = new Map(functions.map((fn) => [fn, types.global(fn.owner, memberName(fn))]));
  const structs = spec.types.flatMap((type) =>
    type.kind === "struct" && type.nativeName ? [cpp.converters(type)] : [],
  );
  const thunks = functions.map((fn) => cpp.thunk(fn, thunkNames.get(fn) as string));
  const [provide, endHandle] = [`${types.prefix}_table_provide`, `${types.prefix}_table_end_handle`];
  const noInit = `${types.prefix.toUpperCase()}_TABLE_NO_INIT`;
  const space = `${types.prefix}_table`;

  const text = fileText(
    cComment(NOTICE),
    ["memory", "new", "stdexcept", "string", "type_traits", "vector"].map((header) => `#include <${header}>`),
    [...headers, "trestle.h"].map((path) => `#include "${path}"`),
    ["#ifdef __GNUC__", '#pragma GCC diagnostic ignored "-Wdeprecated-declarations"', "#endif"],
    ["namespace {", `namespace ${space} {`],
    templates["table.hpp"]?.trimEnd(),
    spaced([...types.definitions, ...structs, ...thunks]),
    [
      "trestle_status provide() {",
      indent(provideBody(spec, { functionOf: (fn) => thunkNames.get(fn) as string })),
      "}",
    ],
    [`} // namespace ${space}`, "} // namespace"],
    [
      cComment("Call it when you destroy an object that scripts may have, so that their handle goes stale."),
      `extern "C" void ${endHandle}(const void *object) {`,
      `  if (${space}::host) ${space}::host->end_handle(const_cast<void *>(object));`,
      "}",
    ],
    [
      cComment(`To write your own trestle_on_init, define ${noInit} and call this from it.`),
      `extern "C" trestle_status ${provide}(const trestle_host *host) {`,
      `  ${space}::host = host;`,
      `  return ${space}::provide();`,
      "}",
    ],
    [
      `#ifndef ${noInit}`,
      `trestle_status trestle_on_init(const trestle_host *host) { return ${provide}(host); }`,
      "#endif",
    ],
  );
  return { ...abiHeader(), [`${name}_table.cpp`]: text };
}

/** The engine's names are taken from the global namespace, so that none of ours can hide them. */
function engineType(type: Type, native: NativeType | undefined): string {
  const inner = type.kind === "list" ? type.element : required(type);
  const isNamed = ["struct", "enum", "flags", "handle"].includes(inner.kind);
  const name = (isNamed && (inner as NamedType).nativeName) || native?.name || (inner as NamedType).name;
  return isNamed ? `::${name}` : name;
}

interface Argument {
  /** The statements that make the engine's form of it. */
  readonly local: Lines;
  readonly passed: readonly string[];
  /** For one that the engine writes to: the statements that put it into the result. */
  readonly giveBack?: (place: string, type: Type) => Lines;
}

class Thunks {
  constructor(private readonly types: CTypes) {}

  converters(type: StructType): Lines {
    const [ours, theirs] = [this.types.of(type), engineType(type, undefined)];
    const names = this.types.fields(type).map(({ name }) => name);
    const body = (of: string, assign: (field: Param, name: string) => string): Lines =>
      indent([
        `auto to = blank<${of}>();`,
        type.fields.map((field, index) => assign(field, names[index] as string)),
        "return to;",
      ]);
    return spaced([
      [
        `inline ${theirs} from_c(const ${ours} &from) {`,
        body(
          theirs,
          (field, name) => `to.${field.nativeName} = ${this.fromC(field.type, field.native, `from.${name}`)};`,
        ),
        "}",
      ],
      [
        `inline ${ours} to_c(const ${theirs} &from) {`,
        body(ours, (field, name) => `to.${name} = ${this.toC(field.type, `from.${field.nativeName}`)};`),
        "}",
      ],
    ]);
  }

  thunk(fn: Fn, name: string): Lines {
    const params = this.types
      .params(fn)
      .map(({ type }, index) => ({ type, name: index < fn.params.length ? `c${index}` : "result" }));
    const args = fn.params.map((param, index) => this.argument(param, `c${index}`, `a${index}`));
    const call = `::${fn.nativeName}(${args.flatMap(({ passed }) => passed).join(", ")})`;
    const returns = fn.nativeResult?.name !== "void" || fn.nativeResult.pointer;
    const giveReturned = (place: string, type: Type): Lines => {
      const isObject = fn.nativeResult?.reference && type.kind === "handle";
      return `${place} = ${this.toC(type, isObject ? "std::addressof(returned)" : "returned")};`;
    };
    const givers = [...(returns ? [giveReturned] : []), ...args.flatMap(({ giveBack }) => giveBack ?? [])];
    // Several results come back as one struct, in this order.
    const struct = fn.result as StructType;
    const results = givers.map((give, index) =>
      givers.length === 1
        ? give("(*result)", fn.result as Type)
        : give(`result->${this.types.fields(struct)[index]?.name}`, struct.fields[index]?.type as Type),
    );
    return [
      `trestle_status ${name}(${paramList(params)}) {`,
      indent([
        "return guarded([&] {",
        indent([args.map(({ local }) => local), `${returns ? "auto &&returned = " : ""}${call};`, results]),
        "});",
      ]),
      "}",
    ];
  }

  /** A pointer with a count. What the engine may write to is a copy, which then becomes the result. */
  private array(type: Type, native: NativeType, c: string, local: string): Argument {
    const theirs = engineType(type, native);
    const pointer = `${native.out ? "" : "const "}${theirs} *`;
    const count = (member: string): string => `counted<${native.length?.type}>(${c}.${member})`;
    if (type.kind !== "list") {
      return {
        local: `auto *${local} = ${native.out ? `copied(${c}.data, ${c}.length)` : `${c}.data`};`,
        passed: [`reinterpret_cast<${pointer}>(${local})`, count("length")],
        ...(native.out && { giveBack: (place) => `${place} = trestle_bytes{${local}, ${c}.length};` }),
      };
    }
    const each = `for (size_t i = 0; i < ${c}.count; i++)`;
    const giveBack = (place: string): Lines => [
      `auto *${local}_back = copied(${c}.items, ${c}.count);`,
      `${each} ${local}_back[i] = ${this.toC(type.element, `${local}[i]`)};`,
      `${place} = ${this.types.of(type)}{${local}_back, ${c}.count};`,
    ];
    // A struct may lack the constructor that `new` needs, and a vector of bools has no array.
    const isStruct = type.element.kind === "struct";
    return {
      local: [
        isStruct
          ? `std::vector<${theirs}> ${local}(${c}.count, blank<${theirs}>());`
          : `std::unique_ptr<${theirs}[]> ${local}(new ${theirs}[${c}.count]);`,
        `${each} ${local}[i] = ${this.fromC(type.element, { ...native, pointer: false }, `${c}.items[i]`)};`,
      ],
      passed: [`static_cast<${pointer}>(${local}.${isStruct ? "data" : "get"}())`, count("count")],
      ...(native.out && { giveBack }),
    };
  }

  private argument({ type, native }: Param, c: string, local: string): Argument {
    if (native?.length) return this.array(type, native, c, local);
    const [inner, theirs] = [required(type), engineType(type, native)];
    const qualified = `${native?.const ? "const " : ""}${theirs}`;
    if (inner.kind === "handle") {
      return { local: [], passed: [`${native?.pointer ? "" : "*"}reinterpret_cast<${qualified} *>(${c})`] };
    }
    const isOptional = type.kind === "optional";
    const value = this.fromC(inner, native, isOptional ? `(*${c})` : c);
    if (inner.kind === "string" && native?.pointer) {
      return { local: `const char *${local} = ${isOptional ? `${c} ? ${value} : nullptr` : value};`, passed: [local] };
    }
    const start = isOptional ? `${c} ? ${value} : blank<decltype(${value})>()` : value;
    const address = isOptional && !native?.out ? `${c} ? &${local} : nullptr` : `&${local}`;
    return {
      local: `${native?.out ? "" : "const "}${theirs} ${local} = ${start};`,
      passed: [native?.pointer ? address : local],
      ...(native?.out && { giveBack: (place) => `${place} = ${this.toC(inner, local)};` }),
    };
  }

  private fromC(type: Type, native: NativeType | undefined, value: string): string {
    const theirs = engineType(type, native);
    const { kind } = required(type);
    if (kind === "handle") return `reinterpret_cast<${theirs} *>(${value})`;
    if (kind === "struct") return `from_c(${value})`;
    if (kind === "bool") return `${value} != 0`;
    if (kind !== "string") return `static_cast<${theirs}>(${value})`;
    return native?.pointer ? `terminated(${value})` : `${theirs}(${value}.data, ${value}.length)`;
  }

  /** For an optional or a handle, `value` is a pointer. */
  private toC(type: Type, value: string): string {
    const inner = required(type);
    if (inner.kind === "handle") {
      return `static_cast<${this.types.of(inner)}>(const_cast<void *>(static_cast<const void *>(${value})))`;
    }
    if (type.kind === "optional") {
      return `${value} ? boxed(${this.toC(inner, inner.kind === "string" ? value : `*${value}`)}) : nullptr`;
    }
    if (type.kind === "string") return `text(${value})`;
    return type.kind === "struct" ? `to_c(${value})` : `static_cast<${this.types.of(type)}>(${value})`;
  }
}
