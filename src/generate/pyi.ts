// Editor types for Python: the stub of the `engine` module.
import { extensionsOf } from "../spec/lineage.js";
import type { Constant, Fn, HandleType, Interface, Named, NamedType, Param, StructType } from "../spec/model.js";
import { constantCase, pascalCase } from "../spec/names.js";
import { SUBSCRIPTION } from "../spec/subscription.js";
import { mayBeAbsent, required, scriptParams, scriptResult } from "../spec/types.js";
import type { Lines } from "./code.js";
import { fileText, flatten, indent, NOTICE, spaced, textLines } from "./code.js";
import { functionNotes, paramNote, scriptLiteral } from "./notes.js";
import { PythonTypes } from "./pyi-types.js";
import type { ScriptApi } from "./script-api.js";
import { isState } from "./script-api.js";
import { pythonName } from "./spelling.js";
import stubs from "./stubs.files.js";

const STEP = "    ";
const ERROR = "EngineError";

export function pyi(api: ScriptApi): string {
  const { root, members } = api;
  const names = [...namesIn(root), ...members.map(pythonName), ...api.types.map((type) => api.nameOf(type))];
  const types = new PythonTypes(api, new Set(names));
  const stub = new Stub(api, types);
  const body = spaced([
    root?.functions.some(isState) && `_State = ${types.python("TypeVar")}("_State")`,
    root && stub.members(root, false),
    !names.includes(ERROR) && [
      `class ${ERROR}(${types.python("RuntimeError")}):`,
      `${STEP}"""An engine call failed."""`,
    ],
    ...members.map((member) => stub.interface(member)),
    ...api.types.map((type) => stub.declaration(type)),
  ]);
  // A struct's field may have the name of one of dict's methods.
  const settings = "# pyright: reportIncompatibleMethodOverride=false, reportOverlappingOverload=false";
  return fileText([`# ${NOTICE}`, settings, root && docstring(root.doc)], types.imports(), body, types.aliases());
}

/** Only where scripts can be tests. Elsewhere it would hide the real pytest from an editor, for nothing. */
export function pytestStub({ members }: ScriptApi): Record<string, string> {
  const hasTests = members.some(({ name }) => name === "testing");
  return hasTests ? { "pytest.pyi": `# ${NOTICE}\n${stubs["pytest.pyi"]}` } : {};
}

function namesIn(api: Interface | undefined): string[] {
  return api ? [...api.functions.map(pythonName), ...api.constants.map(({ name }) => constantCase(name))] : [];
}

class Stub {
  constructor(
    private readonly api: ScriptApi,
    private readonly types: PythonTypes,
  ) {}

  members({ constants, functions }: Interface, inClass: boolean): Lines {
    return spaced([
      ...constants.map((one) => this.#constant(one)),
      ...functions.map((fn) => (fn.role === "call" ? this.#function(fn, inClass) : this.#property(fn))),
    ]);
  }

  interface(api: Interface): Lines {
    const name = `_${pascalCase(api.name)}Api`;
    const body = this.#class(api, name, namesIn(api), () => this.members(api, true));
    return spaced([body, [`${pythonName(api)}: ${this.types.python("Final")}[${name}]`, docstring(api.doc)]]);
  }

  declaration(type: NamedType): Lines {
    if (type.kind === "handle") return this.#handle(type);
    if (type.kind === "struct") return this.#struct(type);
    const values = type.values.map(({ name }) => `"${name}"`);
    const define = (name: string): string => `${name}: ${this.types.python("TypeAlias")} = `;
    const names = type.kind === "flags" ? this.types.flagName(type) : this.api.nameOf(type);
    const head = `${define(names)}${this.types.python("Literal")}[`;
    const list = type.kind === "flags" && `${define(this.api.nameOf(type))}${this.types.python("list")}[${names}]`;
    const notes = type.values.map((value) => value.doc && `- "${value.name}": ${value.doc}`);
    const alias =
      values.length > 8
        ? [
            head,
            indent(
              values.map((value) => `${value},`),
              STEP,
            ),
            "]",
          ]
        : `${head}${values.join(", ")}]`;
    return [alias, list, docstring(spaced([type.doc, notes]))];
  }

  #class(named: Named, head: string, members: readonly string[], write: () => Lines): Lines {
    this.types.scope = new Set(members);
    const body = spaced([docstring(named.doc), write()]);
    this.types.scope = new Set();
    return [this.#deprecation(named), `class ${head}:`, indent(body.length > 0 ? body : "...", STEP)];
  }

  #handle(type: HandleType): Lines {
    const any = () => this.types.python("Any");
    const members = () =>
      spaced([
        ...type.members.map((fn) => (fn.role === "call" ? this.#function(fn, true) : this.#property(fn))),
        type === SUBSCRIPTION &&
          definition(
            `def __call__(self, *args: ${any()}, **keywords: ${any()}) -> ${any()}`,
            "Calls the function that it was made for, as a decorator gives this in its place.",
          ),
      ]);
    const head = this.api.nameOf(type) + (type.base ? `(${this.api.nameOf(type.base)})` : "");
    return [
      extensionsOf(type, this.api.types).length === 0 && `@${this.types.python("final")}`,
      this.#class(type, head, type.members.map(pythonName), members),
    ];
  }

  #property(fn: Fn): Lines {
    const name = pythonName(fn);
    const type = fn.result ?? (fn.params[0] as Param).type;
    if (fn.role === "set")
      return [`@${name}.setter`, `def ${name}(self, value: ${this.types.of(type, "given")}) -> None: ...`];
    const head = `def ${name}(self) -> ${this.types.of(type, "received")}`;
    return [
      `@${this.types.python("property")}`,
      this.#deprecation(fn),
      definition(head, spaced([fn.doc, functionNotes(fn)])),
    ];
  }

  #struct(type: StructType): Lines {
    const { types } = this;
    const names = type.fields.map(pythonName);
    const head = `${this.api.nameOf(type)}(${types.python("dict")}[${types.python("str")}, ${types.python("Any")}])`;
    const attributes = () => [
      type.fields.map((field) => [
        `${pythonName(field)}: ${types.of(field.type, "received")}`,
        docstring(paramNote(field) || undefined),
      ]),
      `def __init__(${this.#params(type.fields, true).join(", ")}) -> None: ...`,
    ];
    const keys = () =>
      type.fields.map((field) => {
        const given = this.#given(field);
        return `${pythonName(field)}: ${mayBeAbsent(field) ? `${types.python("NotRequired")}[${given}]` : given}`;
      });
    const dictHead = `${types.dictName(type)}(${types.python("TypedDict")})`;
    return spaced([
      this.#class(type, head, names, attributes),
      this.#class({ name: type.name }, dictHead, names, keys),
    ]);
  }

  #constant(constant: Constant): Lines {
    const value = scriptLiteral(constant.value, "python", constant.type);
    return [`${constantCase(constant.name)}: ${this.types.python("Final")} = ${value}`, docstring(constant.doc)];
  }

  #function(fn: Fn, inClass: boolean): Lines {
    const { types } = this;
    const params = scriptParams(fn);
    const result = scriptResult(fn);
    const received = result ? types.of(result, "received") : "None";
    const returned = fn.async ? `${types.python("Awaitable")}[${received}]` : received;
    const notes = params.map((param) => paramNote(param) !== "" && `${STEP}${pythonName(param)}: ${paramNote(param)}`);
    const about = spaced([fn.doc, functionNotes(fn), notes.some(Boolean) && ["Args:", notes]]);
    const head = (written: string[], type: string): string => `def ${pythonName(fn)}(${written.join(", ")}) -> ${type}`;

    const anyDict = () => `${types.python("dict")}[${types.python("str")}, ${types.python("Any")}]`;
    const forms = isState(fn)
      ? [head([`${params.map(pythonName)}: _State`], "_State"), head([], anyDict())]
      : this.#forms(params, inClass).map((form) => head(form, returned));
    const last = params.at(-1)?.type;
    if (last?.kind === "callback" && last.lifetime !== "borrowed" && !fn.async) {
      const callback = types.of(last, "given");
      const decorator = `${types.python("Callable")}[[${callback}], ${result ? received : `${types.python("Callable")}[..., ${types.python("Any")}]`}]`;
      forms.push(...this.#forms(params.slice(0, -1), inClass).map((form) => head(form, decorator)));
    }
    return forms.map((form) => [
      forms.length > 1 && `@${types.python("overload")}`,
      this.#deprecation(fn),
      definition(form, about),
    ]);
  }

  /** Python allows no required parameter after an optional one, so that takes two forms: by position, and by name. */
  #forms(params: readonly Param[], inClass: boolean): string[][] {
    const byName = this.#params(params, inClass);
    if (!byName.includes("*")) return [byName];
    return [
      this.#params(
        params,
        inClass,
        params.findLastIndex((param) => !mayBeAbsent(param)),
      ),
      byName,
    ];
  }

  #params(params: readonly Param[], inClass: boolean, firstDefault = 0): string[] {
    const written = inClass ? [params.some((param) => pythonName(param) === "self") ? "_self" : "self"] : [];
    let hasDefault = false;
    for (const [index, param] of params.entries()) {
      const isOptional = mayBeAbsent(param) && index >= firstDefault;
      if (hasDefault && !isOptional && !written.includes("*")) written.push("*");
      hasDefault ||= isOptional;
      const value = param.default === undefined ? "None" : scriptLiteral(param.default, "python", param.type);
      written.push(`${pythonName(param)}: ${this.#given(param)}${isOptional ? ` = ${value}` : ""}`);
    }
    return written;
  }

  #given(param: Param): string {
    const isNullable = mayBeAbsent(param) && param.type.kind !== "data";
    return this.types.of(isNullable ? { kind: "optional", inner: required(param.type) } : param.type, "given");
  }

  #deprecation({ deprecated }: Named): Lines {
    return deprecated && `@${this.types.python("deprecated")}(${scriptLiteral(deprecated, "python")})`;
  }
}

function definition(head: string, about: Lines): Lines {
  return flatten(about).length > 0 ? [`${head}:`, indent(docstring(about), STEP)] : `${head}: ...`;
}

function docstring(text: Lines): Lines {
  const lines = textLines(text).map((line) => line.replaceAll("\\", "\\\\").replace(/"(?="|$)/g, '\\"'));
  if (lines.length <= 1) return lines.map((line) => `"""${line}"""`);
  return [`"""${lines[0]}`, lines.slice(1), '"""'];
}
