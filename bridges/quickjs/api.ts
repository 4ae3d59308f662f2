// The call table as a script sees it: `engine`, its interfaces, and the modules of plugins.
import { jsBindingName, jsName } from "../../src/generate/spelling.js";
import { Binder } from "../../src/host/binder.js";
import { messageOf } from "../../src/host/errors.js";
import type { Value } from "../../src/host/values/values.js";
import { type Fn, type Interface, ROOT_INTERFACE } from "../../src/spec/model.js";
import { constantCase } from "../../src/spec/names.js";
import { didYouMean } from "../../src/spec/suggest.js";
import { dialect } from "./dialect.js";
import { type Absence, Refusal } from "./errors.js";
import type { ObjectPointer } from "./heap.js";
import type { Instance } from "./instance.js";
import { PROPERTY } from "./layout.js";
import type { NativeFunction } from "./runtime.js";

/** An interface, a type of handle or a class, for the words about what it lacks. */
export interface Holder {
  readonly title: string;
  readonly names: string[];
}

/** What `import` finds under a built-in name. */
export interface BuiltInModule extends Holder {
  readonly object: ObjectPointer;
}

export class Api {
  readonly binder: Binder;
  /** Their objects live as long as the instance. */
  modules = new Map<string, BuiltInModule>();
  private holders: Holder[] = [];
  private bound = new Set<Interface>();

  constructor(private readonly instance: Instance) {
    const { link, values, heap, errors } = instance;
    this.binder = new Binder(link, values, dialect, { runtime: heap.runtime, heap, errors });
  }

  get engine(): ObjectPointer {
    return (this.modules.get(ROOT_INTERFACE) as BuiltInModule).object;
  }

  save(): () => void {
    const saved = { modules: new Map(this.modules), holders: [...this.holders], bound: new Set(this.bound) };
    const { names } = this.modules.get(ROOT_INTERFACE) as BuiltInModule;
    const { length } = names;
    return () => {
      Object.assign(this, saved);
      names.length = length;
    };
  }

  /** Skips those that it has, and tells whether any was new. */
  add(interfaces: readonly Interface[]): boolean {
    const { heap, handles } = this.instance;
    const engine = this.modules.get(ROOT_INTERFACE) ?? this.newModule(ROOT_INTERFACE);
    const added = interfaces.filter((each) => !this.bound.has(each));
    for (const iface of added) {
      this.bound.add(iface);
      const isRoot = iface.name === ROOT_INTERFACE;
      const name = iface.module ? iface.name : jsBindingName(iface);
      const target = isRoot ? engine : iface.module ? this.newModule(name) : this.newNamespace(`engine.${name}`);
      for (const fn of iface.functions)
        this.put(target, isRoot ? jsBindingName(fn) : jsName(fn), this.pushFunction(fn));
      for (const constant of iface.constants) {
        const value = this.binder.writers.of(constant.type)(constant.value);
        this.put(target, constant.verbatim ? constant.name : constantCase(constant.name), value);
      }
      for (const type of iface.module ? iface.types : []) {
        if (type.kind === "handle") this.put(target, type.name, heap.pushObject(handles.classOf(type)));
      }
      if (!isRoot && !iface.module) this.put(engine, name, heap.pushObject(target.object));
    }
    return added.length > 0;
  }

  pushFunction(fn: Fn): Value {
    const { prelude, strings, values, scriptState } = this.instance;
    const name = jsName(fn);
    if (fn.inScript)
      return prelude.pushGuarded(name, this.binder.nameOf(fn), (count, argv) => scriptState.call(count, argv));
    if (!fn.async) return prelude.pushNative(name, () => this.bind(fn));
    const first = strings.push(name);
    prelude.pushNative(name, () => this.bind(fn));
    values.newBoolean(fn.self !== undefined);
    return prelude.call("awaitable", first);
  }

  /** The prototype that answers for what `holder` lacks: with its subscripts, or with an error. */
  pushGuard(holder: Holder, isClass = false, getItem?: Fn, setItem?: Fn): Value {
    const { heap, values, prelude } = this.instance;
    const first = heap.pushNumber(this.holders.push(holder) - 1);
    values.newBoolean(isClass);
    for (const subscript of [getItem, setItem]) {
      if (subscript) this.pushFunction(subscript);
      else heap.pushUndefined();
    }
    return prelude.call("guard", first);
  }

  absence(holder: number, name: string): Absence {
    const { title, names } = this.holders[holder] as Holder;
    const hint = didYouMean(name, names);
    return { message: `${title} has no member ${JSON.stringify(name.slice(0, 100))}.${hint}`, isSlip: hint !== "" };
  }

  refuseAssignment(holder: number, name: string): never {
    const { message, isSlip } = this.absence(holder, name);
    throw new Refusal(isSlip ? message : `${message} Members cannot be added to it.`);
  }

  /** A function that cannot be bound fails in the script, like any bad call. */
  private bind(fn: Fn): NativeFunction {
    try {
      return this.binder.thunk(fn) as NativeFunction;
    } catch (error) {
      if (error instanceof RangeError) throw error; // the host's stack has run out
      return () => this.instance.errors.raise({ kind: "error", message: messageOf(error) });
    }
  }

  private newNamespace(title: string): BuiltInModule {
    const { heap } = this.instance;
    const holder = { title, names: [] };
    const guard = this.pushGuard(holder);
    const object = heap.word(heap.take(heap.pushNew(guard)));
    heap.unwind(guard);
    return { ...holder, object };
  }

  /** One object is both the module's namespace and its default export. */
  private newModule(name: string): BuiltInModule {
    const { heap, strings } = this.instance;
    const module = this.newNamespace(name);
    heap.define(module.object, strings.atom("default"), heap.pushObject(module.object), 0);
    this.modules.set(name, module);
    return module;
  }

  private put({ object, names }: BuiltInModule, name: string, value: Value): void {
    const { heap, strings } = this.instance;
    heap.define(object, strings.atom(name), value, PROPERTY.enumerable);
    names.push(name);
  }
}
