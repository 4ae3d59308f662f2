// What the `engine` module and the interfaces' modules hold. A member is made when it is first read.
import { pythonName } from "../../src/generate/spelling.js";
import type { Value } from "../../src/host/values/values.js";
import { type Fn, type Interface, type NamedType, ROOT_INTERFACE } from "../../src/spec/model.js";
import { constantCase } from "../../src/spec/names.js";
import { TYPE } from "./binary/layout.js";
import { docOf } from "./docs.js";
import type { Parts } from "./parts.js";

/** For a host that has no interface named `engine`. */
const BARE_ROOT: Interface = { name: ROOT_INTERFACE, version: 1, functions: [], constants: [], types: [] };

type Members = Map<string, () => Value>;

export class ApiModules {
  private readonly members = new Map<Interface, Members>();

  constructor(private readonly parts: Parts) {}

  /** The call table has new interfaces or types. */
  refresh(): void {
    this.members.clear();
  }

  /** Gives the module of an interface, if it has been imported, the properties among these functions. */
  addProperties(api: Interface, added: readonly Fn[]): void {
    const { objects, prelude, functions } = this.parts;
    const module = this.imported(api);
    if (module === undefined) return;
    for (const fn of added.filter(({ role }) => role !== "call")) {
      const how = prelude.newStrings([pythonName(fn), fn.role]);
      prelude.run("add_property", objects.hold(module), how, functions.newFunction(fn, objects.none));
      // Its new class does not inherit the slot that members.ts sets.
      objects.heap.setWord(objects.typeOf(module), TYPE.getAttribute, objects.runtime.native("moduleAttribute"));
    }
  }

  /** The module that `import name` gives, or None. */
  newModule(name: string): Value {
    const found =
      name === ROOT_INTERFACE ? this.root : this.parts.link.interfaces.find((one) => moduleName(one) === name);
    return found ? this.newModuleOf(found) : this.parts.objects.none;
  }

  names(module: Value): string[] {
    return [...this.membersOf(module).keys()];
  }

  /** `undefined` if it has none of that name. */
  newMember(module: Value, name: string): Value | undefined {
    return this.membersOf(module).get(name)?.();
  }

  private get root(): Interface {
    return this.parts.link.interfaces.find(({ name }) => name === ROOT_INTERFACE) ?? BARE_ROOT;
  }

  private imported(api: Interface): Value | undefined {
    const { modules } = this.parts.tables;
    return modules.keys().find((module) => modules.get(module) === api);
  }

  private newModuleOf(api: Interface): Value {
    const { objects, values, tables } = this.parts;
    const known = this.imported(api);
    if (known !== undefined) return objects.hold(known);
    const module = this.parts.prelude.call(
      "new_module",
      values.newString(moduleName(api)),
      values.newString(docOf(api)),
    );
    tables.modules.set(objects.hold(module), api);
    this.addProperties(api, api.functions);
    return module;
  }

  private membersOf(module: Value): Members {
    const api = this.parts.tables.modules.get(module);
    if (!api) return new Map();
    const members = this.members.get(api) ?? this.listMembers(api);
    this.members.set(api, members);
    return members;
  }

  private listMembers(api: Interface): Members {
    const { link, objects, prelude, functions } = this.parts;
    const members: Members = new Map();
    const addClasses = (types: readonly NamedType[]): void => {
      for (const type of types) {
        if (type.kind === "enum" || type.kind === "flags") {
          members.set(type.name, () =>
            prelude.call(`${type.kind}_type`, prelude.newStrings(type.values.map(({ name }) => name))),
          );
          continue;
        }
        const declared = type.kind === "handle" ? link.handles.resolve(type) : type;
        members.set(type.name, () => objects.hold(this.parts.values.classes.classOf(declared)));
      }
    };
    if (api.name === ROOT_INTERFACE) {
      const ofPlugins = new Set(link.interfaces.flatMap(({ module, types }) => (module ? types : [])));
      addClasses(link.types.filter((type) => !ofPlugins.has(type)));
      members.set("EngineError", () => objects.hold(prelude.exports.EngineError));
      for (const other of link.interfaces) {
        if (other !== api && !other.module) members.set(pythonName(other), () => this.newModuleOf(other));
      }
    } else addClasses(api.types);
    for (const { name, type, value } of api.constants) {
      members.set(constantCase(name), () => functions.binder.writers.of(type)(value));
    }
    for (const fn of api.functions.filter(({ role }) => role === "call")) {
      if (members.has(pythonName(fn))) continue; // it has yielded to an interface
      const bind = (): Value =>
        objects.using(objects.strings.newString(moduleName(api)), (name) => functions.newFunction(fn, name));
      if (!fn.inScript) members.set(pythonName(fn), bind);
      else if (fn.name === "state") members.set("state", () => objects.hold(prelude.exports.state));
    }
    return members;
  }
}

function moduleName(api: Interface): string {
  return api.module || api.name === ROOT_INTERFACE ? pythonName(api) : `${ROOT_INTERFACE}.${pythonName(api)}`;
}
