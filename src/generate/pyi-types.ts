// How a Python stub writes a spec's types, and the imports that this needs.
import type { NamedType, Type } from "../spec/model.js";
import type { Direction, ScriptApi } from "./script-api.js";

const MODULES: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries({
    builtins: "RuntimeError bool bytearray bytes dict float int list object property str",
    "collections.abc": "Awaitable Callable Mapping Sequence Set",
    typing: "Any Final Literal NotRequired TypeAlias TypedDict TypeVar final overload",
    typing_extensions: "deprecated",
  }).flatMap(([module, names]) => names.split(" ").map((name) => [name, module])),
);

const PRIMITIVES: Readonly<Record<string, string>> = {
  bool: "bool",
  f32: "float",
  f64: "float",
  string: "str",
  bytes: "bytes",
};

export class PythonTypes {
  /** The members of the class being written. Inside it they hide what the module has under those names. */
  scope: ReadonlySet<string> = new Set();
  readonly #plain = new Set<string>();
  readonly #modules = new Set<string>();
  readonly #aliases = new Set<string>();

  constructor(
    private readonly api: ScriptApi,
    private readonly moduleNames: ReadonlySet<string>,
  ) {}

  /** One of Python's own names. `random.int` and `files.list` are reasons to spell it in full. */
  python(name: string): string {
    const module = MODULES[name] as string;
    if (!this.scope.has(name) && !this.moduleNames.has(name)) {
      this.#plain.add(name);
      return name;
    }
    this.#modules.add(module);
    return `_${module.replace(".", "_")}.${name}`;
  }

  imports(): string[] {
    const from = [...new Set(Object.values(MODULES))].flatMap((module) => {
      const names = [...this.#plain].filter((name) => MODULES[name] === module).sort();
      return names.length > 0 && module !== "builtins" ? [`from ${module} import ${names.join(", ")}`] : [];
    });
    return [...[...this.#modules].sort().map((module) => `import ${module} as _${module.replace(".", "_")}`), ...from];
  }

  /** Second names for the spec's own types, where a member hid the first. */
  aliases(): string[] {
    return [...this.#aliases].map((name) => `_type_${name} = ${name}`);
  }

  /** The TypedDict that describes a struct given as a plain dict. */
  dictName(type: NamedType): string {
    return `_${this.api.nameOf(type)}Dict`;
  }

  /** The names that a set of flags can hold. */
  flagName(type: NamedType): string {
    return `_${this.api.nameOf(type)}Name`;
  }

  of(type: Type, direction: Direction): string {
    const isGiven = direction === "given";
    switch (type.kind) {
      case "optional":
        return `${this.of(type.inner, direction)} | None`;
      case "list":
      case "array":
        return `${this.python(isGiven ? "Sequence" : "list")}[${this.of(type.element, direction)}]`;
      case "map":
        return `${this.python(isGiven ? "Mapping" : "dict")}[${this.python("str")}, ${this.of(type.element, direction)}]`;
      case "flags": {
        if (!isGiven) return this.#named(type);
        const collections = ["Sequence", "Set"].map((kind) => `${this.python(kind)}[${this.flagName(type)}]`);
        return [...collections, this.python("int")].join(" | ");
      }
      case "callback": {
        const params = type.params.map((param) => this.of(param.type, "received"));
        // `object` lets a lambda end in any expression, and an `async def` pass too.
        const result = type.result ? this.of(type.result, "given") : this.python("object");
        // A callback may take fewer arguments than the host has for it.
        const taking = (count: number) =>
          `${this.python("Callable")}[[${params.slice(0, count).join(", ")}], ${result}]`;
        return Array.from({ length: params.length + 1 }, (_, fewer) => taking(params.length - fewer)).join(" | ");
      }
      case "data":
      case "any":
        return this.python("Any");
      case "bytes":
        return isGiven ? `${this.python("bytes")} | ${this.python("bytearray")}` : this.python("bytes");
      case "struct":
        return isGiven ? `${this.#named(type)} | ${this.dictName(type)}` : this.#named(type);
      case "enum":
      case "handle":
        return this.#named(type);
      default:
        return this.python(PRIMITIVES[type.kind] ?? "int");
    }
  }

  #named(type: NamedType): string {
    const name = this.api.nameOf(type);
    if (!this.scope.has(name)) return name;
    this.#aliases.add(name);
    return `_type_${name}`;
  }
}
