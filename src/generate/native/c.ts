// The `c` target: a C89 header through which a plugin calls a spec's functions, or provides them.
import { lineage } from "../../spec/lineage.js";
import type { Constant, Fn, HandleType, Interface, Lifetime, Spec } from "../../spec/model.js";
import { ROOT_INTERFACE } from "../../spec/model.js";
import { snakeCase } from "../../spec/names.js";
import { callbackOf, literalText } from "../../spec/types.js";
import { fileText, indent, type Lines, NOTICE, spaced } from "../code.js";
import type { GeneratedFiles, TargetInput } from "../targets.js";
import { holdsPointers, layoutEntry, ownHandles, slotsOf, type Table, tablesOf } from "./abi.js";
import { cArray, provideBody } from "./c-provider.js";
import { cComment, cLiteral, cString, docOf } from "./c-text.js";
import { CTypes, cScope, paramList } from "./c-types.js";
import { memberName } from "./names.js";
import templates from "./templates.files.js";

const LIFETIMES: Readonly<Record<Lifetime, string>> = {
  borrowed: "is borrowed: it is released before this call returns",
  once: "and its user pointer are held until it has fired once, or is cancelled",
  kept: "and its user pointer are held until it is cancelled, or its owner ends",
};

export function abiHeader(): GeneratedFiles {
  return { "trestle.h": `${cComment(NOTICE)[0]}\n${templates["trestle.h"]}` };
}

export function cHeaders({ spec, name, engine }: TargetInput): GeneratedFiles {
  return {
    ...abiHeader(),
    ...(engine && { "trestle_engine.h": header(engine, "engine") }),
    [`trestle_${name}.h`]: header(spec, name),
  };
}

function header(spec: Spec, name: string): string {
  const types = new CTypes(spec, name);
  const guard = `TRESTLE_${types.prefix.replace(/^trestle$/, "engine").toUpperCase()}_API_H`;
  const constants = spec.interfaces.flatMap((iface) => iface.constants.map((one) => constant(types, iface, one)));
  const tables = tablesOf(spec).map((one) => table(types, one));
  const slots = slotNumbers(types, spec);
  const provider = !spec.interfaces.some(({ name }) => name === ROOT_INTERFACE) && implementation(types, spec);
  const casts = ownHandles(spec).map((type) => upcasts(types, type));
  return fileText(
    [cComment(NOTICE), `#ifndef ${guard}`, `#define ${guard}`],
    '#include "trestle.h"',
    ["#ifdef __cplusplus", 'extern "C" {', "#endif"],
    spaced([...types.definitions, ...casts, ...constants, ...tables, slots, provider]),
    ["#ifdef __cplusplus", "}", "#endif"],
    "#endif",
  );
}

/** One pointer is a handle of every type that it extends. */
function upcasts(types: CTypes, type: HandleType): Lines {
  if (!type.base) return undefined;
  const casts = lineage(type.base).map((base) => {
    const [to, name] = [types.of(base), types.global(type.name, "as", base.name)];
    return `TRESTLE_INLINE ${to}${name}(${types.of(type)}self) { return (${to})self; }`;
  });
  return [
    cComment(`${type.name} extends ${type.base.name}. For the other way, ask trestle_is_a, and then cast.`),
    casts,
  ];
}

function constant(types: CTypes, iface: Interface, one: Constant): Lines {
  const { type, value } = one;
  const text = type.kind === "enum" ? types.enumValue(type, value as string) : cLiteral(value, type);
  return [cComment(docOf(one)), `#define ${types.macro(iface.name, one.name)} ${text}`];
}

function table(types: CTypes, { of, version, functions }: Table): Lines {
  const [struct, getter] = [types.global(of.name, "api"), types.global(of.name, "api_get")];
  const versionMacro = types.macro(of.name, "api_version");
  const scope = cScope();
  const members = functions.map((fn) => [
    cComment(functionDoc(fn)),
    `trestle_status (*${scope.claim(memberName(fn))})(${paramList(types.params(fn))});`,
  ]);
  return spaced([
    `#define ${versionMacro} ${version}`,
    [
      cComment("kind" in of ? `The methods and properties of ${of.name}.` : docOf(of)),
      `typedef struct ${struct} {`,
      indent(spaced(members)),
      `} ${struct};`,
    ],
    [
      cComment("NULL, with a last error, if the host lacks it. Valid for as long as your library is loaded."),
      `TRESTLE_INLINE const ${struct} *${getter}(const trestle_host *host) {`,
      indent([
        cArray("static const char *const layout[]", functions.map(layoutEntry).map(cString), "NULL"),
        `return (const ${struct} *)host->get_interface(${cString(of.name)}, ${versionMacro}, layout);`,
      ]),
      "}",
    ],
  ]);
}

function functionDoc(fn: Fn): Lines {
  const notes = fn.params.map((param) => {
    const [name, callback] = [`\`${snakeCase(param.name)}\``, callbackOf(param.type)];
    return [
      param.doc && `${name}: ${param.doc}`,
      callback && `${name} ${LIFETIMES[callback.lifetime]}.`,
      param.type.kind === "optional" && `${name} may be NULL.`,
      param.default !== undefined && `For ${name}, scripts default to ${literalText(param.default, param.type)}.`,
    ];
  });
  const lasts = "What the result points at stays valid until your function that the host called returns.";
  return [docOf(fn), notes, fn.result && holdsPointers(fn.result) && lasts];
}

function slotNumbers(types: CTypes, spec: Spec): Lines {
  const slots = slotsOf(spec);
  const numbered = slots.flatMap((fn) => (fn ? `${types.macro("slot", fn.owner, memberName(fn))} = ${fn.slot},` : []));
  return [
    cComment("Indexes into the table that `get_call_table` gives."),
    "enum {",
    indent([numbered, `${types.macro("slot", "count")} = ${slots.length}`]),
    "};",
  ];
}

function implementation(types: CTypes, spec: Spec): Lines {
  const switchName = types.macro("implementation");
  const provide = types.global("provide");
  const names = new Map<object, string>();
  const prototype = (of: object, result: string, name: string, params: string): string => {
    names.set(of, name);
    return `TRESTLE_LOCAL ${result} ${name}(${params});`;
  };
  const functions = tablesOf(spec).map((one) =>
    one.functions.map((fn) =>
      prototype(fn, "trestle_status", types.global(fn.owner, memberName(fn)), paramList(types.params(fn))),
    ),
  );
  const finalizers = ownHandles(spec).map((type) =>
    prototype(type, "void", types.global(type.name, "finalize"), `${types.of(type)}self`),
  );
  const nameOf = (of: object): string => names.get(of) as string;
  return spaced([
    [
      cComment([
        `To provide this API, define ${switchName} before you include this file, write the functions`,
        `below, and call ${provide} from trestle_on_init. The host copies a result once the function has`,
        "returned, so what it points at must outlive the function: static, on the heap, or from `scratch`.",
        "A Subscription result may be left as it is, and is then that of the function's callback.",
      ]),
      `#ifdef ${switchName}`,
    ],
    ...functions,
    finalizers.length > 0 && [
      cComment("One of these runs for an object, when its handle ends: that of its most derived type."),
      finalizers,
    ],
    [
      `TRESTLE_INLINE trestle_status ${provide}(const trestle_host *host) {`,
      indent(provideBody(spec, { functionOf: nameOf, finalizerOf: nameOf })),
      "}",
    ],
    "#endif",
  ]);
}
