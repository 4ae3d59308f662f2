// The `rust` target: a spec's raw tables, and safe wrappers over them.
import type { CallbackType, Constant, Fn, Interface, Param, Spec } from "../../spec/model.js";
import { ROOT_INTERFACE } from "../../spec/model.js";
import { constantCase, pascalCase, snakeCase } from "../../spec/names.js";
import { callbackOf, literalText } from "../../spec/types.js";
import { fileText, indent, type Lines, NOTICE, spaced } from "../code.js";
import type { GeneratedFiles, TargetInput } from "../targets.js";
import { layoutEntry, type Table, tablesOf } from "./abi.js";
import { memberName } from "./names.js";
import { block, moduleScope, RustTypes, rustDoc, rustScope } from "./rust-types.js";
import templates from "./templates.files.js";

const IMPORTS = [
  "use super::trestle::{self, Data, DataRaw, FromRaw, Handle, Keep, Optional, Release, Result, Span, Status};",
  "use super::trestle::{Subscription, ToRaw};",
  "use std::ffi::c_void;",
];

export function rustModules({ spec, name, engine }: TargetInput): GeneratedFiles {
  const module = moduleScope().claim(name.replace(/\W/g, "_").replace(/^(?![a-z])/i, "api_"));
  return {
    "trestle.rs": `// ${NOTICE}\n${templates["trestle.rs"]}\n${templates["trestle-values.rs"]}`,
    ...(engine && { "engine.rs": new RustModule(engine).text() }),
    [`${module}.rs`]: new RustModule(spec, engine).text(),
  };
}

class RustModule {
  private readonly types: RustTypes;
  private readonly tables: Table[];
  /** The struct of each table, and the field of each function. */
  private readonly rawNames = new Map<Table | Fn, string>();

  constructor(
    private readonly spec: Spec,
    private readonly engine?: Spec,
  ) {
    this.types = new RustTypes(spec);
    this.tables = tablesOf(spec);
    for (const table of this.tables) {
      this.rawNames.set(table, this.types.scope.claim(`${pascalCase(table.of.name)}Table`));
      const scope = rustScope();
      for (const fn of table.functions) this.rawNames.set(fn, scope.claim(memberName(fn)));
    }
  }

  text(): string {
    const { spec, types } = this;
    const structs = spec.types.flatMap((type) => (type.kind === "struct" ? [types.defineRaw(type)] : []));
    return fileText(
      [`// ${NOTICE}`, "#![allow(dead_code, deprecated, unsafe_code, unused_imports, unused_mut, unused_variables)]"],
      IMPORTS,
      spaced(
        spec.types.map((type) => {
          const isEngines =
            type.kind === "handle" && type.extern && this.engine?.types.some(({ name }) => name === type.name);
          return isEngines ? `pub use super::engine::${types.name(type)};` : types.define(type);
        }),
      ),
      spaced(
        this.tables.map((table) => "kind" in table.of && block(`impl ${types.name(table.of)}`, this.wrappers(table))),
      ),
      spaced(spec.interfaces.map((iface) => this.iface(iface))),
      [
        "/// The tables as C has them. trestle.h, from `trestle gen --target c`, gives the rules.",
        block(
          "pub mod raw",
          spaced([
            "use super::*;",
            "use std::sync::atomic::AtomicPtr;",
            ...structs,
            ...this.tables.map((table) => this.rawTable(table)),
          ]),
        ),
      ],
    );
  }

  private iface(iface: Interface): Lines {
    const table = this.tables.find(({ of }) => of === iface);
    const members = spaced([...iface.constants.map((one) => this.constant(one)), table && this.wrappers(table)]);
    if (iface.name === ROOT_INTERFACE) return members;
    const name = this.types.scope.claim(snakeCase(iface.name));
    return [rustDoc(iface), block(`pub mod ${name}`, spaced(["use super::*;", members]))];
  }

  private constant(one: Constant): Lines {
    const { types } = this;
    return [
      rustDoc(one),
      `pub const ${constantCase(one.name)}: ${types.borrowed(one.type)} = ${types.literal(one.value, one.type)};`,
    ];
  }

  private rawTable(table: Table): Lines {
    const name = this.rawNames.get(table);
    const fields = table.functions.map((fn) => {
      const params = [...(fn.self ? ["Handle"] : []), ...this.rawParams(fn, "")];
      return `pub ${this.rawNames.get(fn)}: unsafe extern "C" fn(${params.join(", ")}) -> Status,`;
    });
    const get = block("pub fn get() -> Result<&'static Self>", [
      `static TABLE: AtomicPtr<${name}> = AtomicPtr::new(std::ptr::null_mut());`,
      "let layout = &[",
      indent(
        table.functions.map((fn) => `c"${layoutEntry(fn)}",`),
        "    ",
      ),
      "];",
      `unsafe { trestle::table(&TABLE, c"${table.of.name}", ${table.version}, layout) }`,
    ]);
    return spaced([["#[repr(C)]", block(`pub struct ${name}`, fields)], block(`impl ${name}`, get)]);
  }

  private rawParams({ params, result }: Pick<Fn, "params" | "result">, module: string): string[] {
    const each = params.flatMap(({ type }) => {
      const callback = callbackOf(type);
      if (!callback) return this.types.raw(type, module);
      const inner = ["*mut c_void", ...this.rawParams(callback, module)].join(", ");
      return [`Option<unsafe extern "C" fn(${inner}) -> Status>`, "*mut c_void", "Release"];
    });
    return result ? [...each, `*mut ${this.types.raw(result, module)}`] : each;
  }

  private wrappers(table: Table): Lines {
    const taken = new Set(table.functions.map((fn) => this.rawNames.get(fn)));
    // A property's getter has the bare name, unless that is a keyword or a method has it.
    const nameOf = (fn: Fn): string | undefined => {
      const bare = snakeCase(fn.name);
      return fn.role === "get" && rustScope().claim(bare) === bare && !taken.has(bare) ? bare : this.rawNames.get(fn);
    };
    return spaced(table.functions.map((fn) => this.wrapper(fn, nameOf(fn) as string, table)));
  }

  private wrapper(fn: Fn, name: string, table: Table): Lines {
    const { types } = this;
    const scope = rustScope("table", "keep", "result");
    const params = fn.params.map((param, index) => this.param(param, scope.claim(snakeCase(param.name)), index));
    const generics = params.flatMap(({ generic }) => generic ?? []);
    const declared = [...(fn.self ? ["self"] : []), ...params.map(({ declared }) => declared)].join(", ");
    const passed = [
      ...(fn.self ? ["self.0"] : []),
      ...params.map(({ passed }) => passed),
      ...(fn.result ? ["&mut result"] : []),
    ];
    const call = `trestle::check(unsafe { (table.${this.rawNames.get(fn)})(${passed.join(", ")}) })`;
    const head = `pub fn ${name}${generics.length > 0 ? `<${generics.join(", ")}>` : ""}(${declared})`;
    const usual = fn.params.map(
      (param) =>
        param.default !== undefined &&
        `For \`${snakeCase(param.name)}\`, scripts default to ${literalText(param.default, param.type)}.`,
    );
    return [
      rustDoc(fn, usual),
      block(`${head} -> Result<${fn.result ? types.owned(fn.result) : "()"}>`, [
        `let table = raw::${this.rawNames.get(table)}::get()?;`,
        params.some(({ generic }) => !generic) && "let keep = &mut Keep::default();",
        params.map(({ before }) => before),
        fn.result
          ? ["let mut result = unsafe { std::mem::zeroed() };", `${call}?;`, "unsafe { FromRaw::from_raw(result) }"]
          : call,
      ]),
    ];
  }

  private param(
    param: Param,
    name: string,
    index: number,
  ): { declared: string; passed: string; generic?: string; before?: Lines } {
    const callback = callbackOf(param.type);
    if (!callback) return { declared: `${name}: ${this.types.borrowed(param.type)}`, passed: `${name}.to_raw(keep)` };
    const [closure, isOptional] = [`Closure${index}`, param.type.kind === "optional"];
    const generic = `${closure}: ${this.bound(callback)}`;
    const code = `_call${index}::<${closure}> as _`;
    return {
      generic,
      declared: `${name}: ${isOptional ? `Option<${closure}>` : closure}`,
      before: [
        this.trampoline(`_call${index}<${generic}>`, closure, callback),
        `let _code${index} = ${isOptional ? `${name}.is_some().then_some(${code})` : `Some(${code})`};`,
        `let _lent${index} = trestle::lend(${isOptional ? name : `Some(${name})`});`,
      ],
      passed: `_code${index}, _lent${index}.0, _lent${index}.1`,
    };
  }

  private bound({ lifetime, params, result }: CallbackType): string {
    const { types } = this;
    const signature = `(${params.map(({ type }) => types.owned(type)).join(", ")}) -> Result<${result ? types.owned(result) : "()"}>`;
    return `${lifetime === "once" ? "FnOnce" : "FnMut"}${signature}${lifetime === "borrowed" ? "" : " + 'static"}`;
  }

  private trampoline(head: string, closure: string, callback: CallbackType): Lines {
    const names = [...callback.params.map((_, index) => `a${index}`), "result"];
    const params = [
      "user: *mut c_void",
      ...this.rawParams(callback, "raw::").map((type, index) => `${names[index]}: ${type}`),
    ];
    const call = `closure(${callback.params.map((_, index) => `FromRaw::from_raw(a${index})?`).join(", ")})`;
    const take = callback.lifetime === "once" ? "take" : "as_mut";
    const body = callback.result ? `Ok(trestle::give(${call}?, result))` : call;
    return block(
      `unsafe extern "C" fn ${head}(${params.join(", ")}) -> Status`,
      `unsafe { trestle::fire::<${closure}>(user, |held| held.${take}().map(|closure| ${body})) }`,
    );
  }
}
