// Handles and their classes. A handle is an object of a kind that no script can make, with its id inside.

import { jsName } from "../../src/generate/spelling.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { Value } from "../../src/host/values/values.js";
import type { Fn, HandleType } from "../../src/spec/model.js";
import { Refusal } from "./errors.js";
import type { ObjectPointer } from "./heap.js";
import type { Instance } from "./instance.js";
import { CLASS, OBJECT, OBJECT_FLAG, PLACE, PROPERTY, TAG } from "./layout.js";
import { sharedMap } from "./shared.js";

interface HandleClass {
  readonly constructor: ObjectPointer;
  readonly prototype: ObjectPointer;
}

export class HandleObjects {
  /** Each is retained until the host forgets its id. */
  private readonly objects = sharedMap<number, ObjectPointer>();
  private readonly classes = sharedMap<HandleType, HandleClass>();

  constructor(private readonly instance: Instance) {}

  save(copy: Copy): void {
    copy.add(this.objects);
    copy.add(this.classes);
  }

  push(id: number, type: HandleType, live: boolean): Value {
    const { heap } = this.instance;
    const known = this.objects.value.get(id);
    if (known !== undefined) return heap.pushObject(known);
    const { prototype } = this.classes.value.get(type) ?? this.addClass(type);
    heap.setValue(PLACE.scratch, prototype, TAG.object);
    const value = heap.pushNew(PLACE.scratch, CLASS.handle);
    const object = heap.word(value);
    heap.runtime.f64[(object + OBJECT.data) >> 3] = id;
    heap.setFlag(object, OBJECT_FLAG.extensible, false);
    if (live) this.objects.edit().set(id, heap.retain(object));
    return value;
  }

  forget(id: number): void {
    const object = this.objects.value.get(id);
    if (object === undefined) return;
    this.objects.edit().delete(id);
    this.instance.heap.release(object);
  }

  classOf(type: HandleType): ObjectPointer {
    return (this.classes.value.get(type) ?? this.addClass(type)).constructor;
  }

  /** Defines the members of a type that has new ones. A property may have gained its setter, so all are defined again. */
  renew(type: HandleType): void {
    const prototype = this.classes.value.get(type)?.prototype;
    if (prototype === undefined) return;
    this.defineMembers(prototype, type, type.members);
    this.instance.api.describe(prototype, { title: type.name, names: type.members.map(jsName) });
  }

  private addClass(type: HandleType): HandleClass {
    const { heap, strings, values, prelude, api } = this.instance;
    const construct = type.members.find(({ role, name }) => role === "construct" && name === "new");
    const members = type.members.filter(({ self }) => self);
    const statics = type.members.filter((fn) => !fn.self && fn !== construct);
    const base = heap.top;
    try {
      const prototype = heap.word(heap.pushNew(this.pushGuard(members, false)));
      const first = strings.push(type.name);
      heap.pushObject(prototype);
      this.pushGuard(statics, true);
      if (construct) api.pushFunction(construct);
      const maker = heap.word(prelude.call("newClass", first));

      const toText = prelude.pushGuarded("toString", type.name, () =>
        strings.push(`[${type.name} handle ${values.handle(PLACE.receiver) ?? "prototype"}]`),
      );
      heap.define(prototype, strings.atom("toString"), toText, PROPERTY.configurable);
      heap.define(prototype, strings.atom("constructor"), heap.pushObject(maker), PROPERTY.configurable);
      this.defineMembers(prototype, type, members);
      this.defineMembers(maker, type, statics);
      api.describe(prototype, { title: type.name, names: members.map(jsName) });
      api.describe(maker, { title: `The class ${type.name}`, names: statics.map(jsName) });
      const made = { constructor: heap.retain(maker), prototype };
      this.classes.edit().set(type, made);
      heap.unwind(base);
      return made;
    } catch (error) {
      this.instance.errors.unwindAfter(error, base);
      throw error;
    }
  }

  /** The prototype that answers for what is no member: with the subscripts, or with an error. */
  private pushGuard(members: readonly Fn[], isClass: boolean): Value {
    const { heap, values, prelude, api } = this.instance;
    const first = values.newBoolean(isClass);
    for (const wanted of ["getItem", "setItem"]) {
      const subscript = members.find(({ role }) => role === wanted);
      if (subscript) api.pushFunction(subscript);
      else heap.pushUndefined();
    }
    return prelude.call("newGuard", first);
  }

  private defineMembers(target: ObjectPointer, type: HandleType, members: readonly Fn[]): void {
    const { heap, strings, prelude, api } = this.instance;
    const properties = new Map<string, { get?: Fn; set?: Fn }>();
    const flags = PROPERTY.configurable | PROPERTY.enumerable;
    for (const fn of members) {
      const name = jsName(fn);
      if (fn.role === "get" || fn.role === "set") properties.set(name, { ...properties.get(name), [fn.role]: fn });
      else {
        const method = api.pushFunction(fn);
        heap.define(target, strings.atom(name), method, flags);
      }
    }
    for (const [name, { get, set }] of properties) {
      const pushRefusal = (why: string): Value =>
        prelude.pushGuarded(name, type.name, () => {
          throw new Refusal(`${type.name}.${name} is ${why}`);
        });
      const getter = get ? api.pushFunction(get) : pushRefusal("write-only");
      const setter = set ? api.pushFunction(set) : pushRefusal("read-only");
      heap.defineAccessor(target, strings.atom(name), heap.word(getter), heap.word(setter), flags);
      heap.unwind(getter);
    }
  }
}
