// The call table as a script sees it: `engine`, its interfaces, and the modules of plugins.
import { jsBindingName, jsName } from "../../src/generate/spelling.js";
import { Binder } from "../../src/host/binder.js";
import type { ScriptLink } from "../../src/host/bridge.js";
import { messageOf } from "../../src/host/errors.js";
import { VersionedMap } from "../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { Value } from "../../src/host/values/values.js";
import { relatedHandles } from "../../src/spec/lineage.js";
import { type Fn, type HandleType, type Interface, ROOT_INTERFACE } from "../../src/spec/model.js";
import { constantCase } from "../../src/spec/names.js";
import { didYouMean } from "../../src/spec/suggest.js";
import { PLACE, PROPERTY, TAG } from "./binary/layout.js";
import type { Calls } from "./calls.js";
import { dialect } from "./dialect.js";
import type { Absence, Errors } from "./errors.js";
import { HandleObjects, type Holder } from "./handles.js";
import type { ObjectPointer } from "./heap.js";
import type { Prelude } from "./prelude.js";
import { defineProperties, isAccessor } from "./properties.js";
import type { Reading } from "./read.js";
import { Refusal } from "./refusal.js";
import type { NativeFunction } from "./runtime.js";
import { State } from "./state.js";
import type { Memory } from "./strings.js";
import { type CallbackCounter, JsValues } from "./values.js";

/** What `import` finds under a built-in name. */
export interface BuiltInModule {
  readonly names: readonly string[];
  readonly object: ObjectPointer;
}

type Entry = readonly [name: string, push: () => Value];

interface Parts extends Memory {
  readonly kit: CallbackCounter | undefined;
  readonly link: ScriptLink;
  readonly values: Reading;
  readonly errors: Errors;
  readonly prelude: Prelude;
  readonly calls: Calls;
}

export class Api {
  readonly handles: HandleObjects;
  readonly scriptState: State;
  readonly binder: Binder;
  /** Their objects live as long as the instance. */
  private readonly modules = new VersionedMap<string, ObjectPointer>();
  private readonly holders = new VersionedMap<ObjectPointer, Holder>();
  private readonly bound = new VersionedMap<Interface, ObjectPointer>();

  constructor(private readonly parts: Parts) {
    const { link, heap, errors } = parts;
    this.handles = new HandleObjects(parts, this);
    const values = new JsValues(parts, this.handles);
    this.scriptState = new State(parts, values, link);
    this.binder = new Binder(link, values, dialect, { runtime: heap.runtime, heap, errors });
  }

  get engine(): ObjectPointer {
    return this.modules.get(ROOT_INTERFACE) as ObjectPointer;
  }

  moduleNames(): Iterable<string> {
    return this.modules.keys();
  }

  module(name: string): BuiltInModule | undefined {
    const object = this.modules.get(name);
    return object === undefined ? undefined : { object, names: (this.holders.get(object) as Holder).names };
  }

  save(copy: Copy): void {
    for (const part of [this.modules, this.holders, this.bound, this.handles]) copy.add(part);
  }

  /** Skips those that it has, and tells whether any was new. */
  add(interfaces: readonly Interface[]): boolean {
    const { heap, link } = this.parts;
    const engine = this.modules.get(ROOT_INTERFACE) ?? this.newModule(ROOT_INTERFACE);
    const added = interfaces.filter((each) => !this.bound.has(each));
    const related = relatedHandles(link.types);
    const classEntry = (type: HandleType): Entry => [type.name, () => heap.pushObject(this.handles.classOf(type))];
    for (const iface of added) {
      const isRoot = iface.name === ROOT_INTERFACE;
      const name = iface.module ? iface.name : jsBindingName(iface);
      const target = isRoot ? engine : iface.module ? this.newModule(name) : this.newNamespace(`engine.${name}`);
      this.bound.set(iface, target);
      this.addMembers(iface, iface);
      for (const type of isRoot ? [] : iface.types) {
        if (type.kind === "handle" && (iface.module || related.has(type))) this.put(target, [classEntry(type)]);
      }
      if (!isRoot && !iface.module) this.put(engine, [[name, () => heap.pushObject(target)]]);
    }
    const { names } = this.holders.get(engine) as Holder;
    const classes = [...related].filter(({ name }) => !names.includes(name));
    if (classes.length > 0) this.put(engine, classes.map(classEntry));
    return added.length + classes.length > 0;
  }

  addMembers(iface: Interface, { functions, constants }: Pick<Interface, "functions" | "constants">): void {
    const target = this.bound.get(iface) as ObjectPointer;
    const spell = iface.name === ROOT_INTERFACE ? jsBindingName : jsName;
    this.put(target, [
      ...functions.filter((fn) => !isAccessor(fn)).map((fn): Entry => [spell(fn), () => this.pushFunction(fn)]),
      ...constants.map(
        ({ name, verbatim, type, value }): Entry => [
          verbatim ? name : constantCase(name),
          () => this.binder.writers.of(type)(value),
        ],
      ),
    ]);
    if (!functions.some(isAccessor)) return;
    // A property may have gained its setter, so all are defined again.
    defineProperties(this.parts, target, jsName(iface), iface.functions, (fn) => this.pushFunction(fn));
    this.addNames(target, functions.filter(({ role }) => role === "get").map(jsName));
  }

  pushFunction(fn: Fn): Value {
    const { prelude } = this.parts;
    const name = jsName(fn);
    if (fn.inScript)
      return prelude.pushGuarded(name, this.binder.nameOf(fn), (count, argv) => this.scriptState.call(count, argv));
    return prelude.pushNative(name, () => (fn.async ? this.awaitable(this.bind(fn)) : this.bind(fn)));
  }

  /** Gives the guard that `object` inherits from the words for what it lacks. */
  describe(object: ObjectPointer, holder: Holder): void {
    this.holders.set(object, holder);
  }

  /** Whether it is an interface, or a class of handles or its prototype. */
  owns(object: ObjectPointer): boolean {
    return this.holders.has(object);
  }

  absence(receiver: ObjectPointer, name: string): Absence {
    let object = receiver;
    while (object !== 0 && !this.holders.has(object)) object = this.parts.heap.prototypeOf(object);
    const { title, names } = this.holders.get(object) ?? { title: "The object", names: [] };
    const hint = didYouMean(name, names);
    return { message: `${title} has no member ${JSON.stringify(name.slice(0, 100))}.${hint}`, isSlip: hint !== "" };
  }

  refuseAssignment(receiver: ObjectPointer, name: string): never {
    const { message, isSlip } = this.absence(receiver, name);
    throw new Refusal(isSlip ? message : `${message} Members cannot be added to it.`);
  }

  /** A function that cannot be bound fails in the script, like any bad call. */
  private bind(fn: Fn): NativeFunction {
    try {
      return this.binder.thunk(fn) as NativeFunction;
    } catch (error) {
      if (error instanceof RangeError) throw error; // the host's stack has run out
      return () => this.parts.errors.raise({ kind: "error", message: messageOf(error) });
    }
  }

  /** A bad argument throws at once, like that of any other call. */
  private awaitable(thunk: NativeFunction): NativeFunction {
    const { heap } = this.parts;
    return (count, argv) => {
      const [promise, resolve] = [heap.pushUndefined(), heap.pushUndefined(), heap.pushUndefined()];
      heap.exports.newPromise(heap.context, resolve, promise);
      if (heap.tag(promise) === TAG.exception) return heap.take(promise);
      heap.setValue(PLACE.resume, heap.word(resolve), TAG.object);
      const failed = thunk(count, argv) === PLACE.exception;
      heap.unwind(failed ? promise : resolve);
      return failed ? PLACE.exception : heap.take(promise);
    };
  }

  private newNamespace(title: string): ObjectPointer {
    const { heap, prelude } = this.parts;
    const namespace = heap.word(heap.take(heap.pushNew(prelude.member("guard"))));
    this.describe(namespace, { title, names: [] });
    return namespace;
  }

  /** One object is both the module's namespace and its default export. */
  private newModule(name: string): ObjectPointer {
    const { heap, strings } = this.parts;
    const module = this.newNamespace(name);
    heap.define(module, strings.atom("default"), heap.pushObject(module), 0);
    this.modules.set(name, module);
    return module;
  }

  private put(object: ObjectPointer, entries: readonly Entry[]): void {
    const { heap, strings } = this.parts;
    for (const [name, push] of entries) {
      const [value, yielding] = [push(), heap.own(object, strings.atom(name))];
      if (yielding) heap.replace(yielding, value);
      else heap.define(object, strings.atom(name), value, PROPERTY.enumerable);
    }
    this.addNames(
      object,
      entries.map(([name]) => name),
    );
  }

  private addNames(object: ObjectPointer, added: readonly string[]): void {
    const { title, names } = this.holders.get(object) as Holder;
    this.describe(object, { title, names: names.concat(added) });
  }
}
