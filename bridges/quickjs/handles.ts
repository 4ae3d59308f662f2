// Handles and their classes. A handle is an object of a kind that no script can make, with its id inside.
import { jsName } from "../../src/generate/spelling.js";
import type { ScriptLink } from "../../src/host/bridge.js";
import { VersionedMap } from "../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { Value } from "../../src/host/values/values.js";
import { allMembers } from "../../src/spec/lineage.js";
import type { Fn, HandleType } from "../../src/spec/model.js";
import { CLASS, OBJECT, OBJECT_FLAG, PLACE, PROPERTY, TAG } from "./binary/layout.js";
import type { ObjectPointer } from "./heap.js";
import { rebuild } from "./members.js";
import type { Prelude } from "./prelude.js";
import { defineProperties, isAccessor } from "./properties.js";
import type { Reading } from "./read.js";
import type { Memory } from "./strings.js";

interface HandleClass {
  readonly constructor: ObjectPointer;
  readonly prototype: ObjectPointer;
}

/** An interface, a type of handle or a class, for the words about what it lacks. */
export interface Holder {
  readonly title: string;
  readonly names: readonly string[];
}

/** Where a class gets its members. */
interface Members {
  pushFunction(fn: Fn): Value;
  describe(object: ObjectPointer, holder: Holder): void;
}

interface Parts extends Memory {
  readonly link: ScriptLink;
  readonly values: Reading;
  readonly prelude: Prelude;
}

export class HandleObjects {
  /** Each is retained until the host forgets its id. */
  private readonly objects = new VersionedMap<number, ObjectPointer>();
  private readonly classes = new VersionedMap<HandleType, HandleClass>();

  constructor(
    private readonly parts: Parts,
    private readonly api: Members,
  ) {}

  save(copy: Copy): void {
    copy.add(this.objects);
    copy.add(this.classes);
  }

  push(id: number, type: HandleType, live: boolean): Value {
    const { heap } = this.parts;
    const known = this.objects.get(id);
    if (known !== undefined && !type.base) return heap.pushObject(known);
    const { prototype } = this.handleClass(type);
    heap.setValue(PLACE.scratch, prototype, TAG.object);
    if (known !== undefined) {
      if (heap.prototypeOf(known) !== prototype) rebuild(heap, known, PLACE.scratch, () => undefined);
      return heap.pushObject(known);
    }
    const value = heap.pushNew(PLACE.scratch, CLASS.handle);
    const object = heap.word(value);
    heap.runtime.f64[(object + OBJECT.data) >> 3] = id;
    heap.setFlag(object, OBJECT_FLAG.extensible, false);
    if (live) this.objects.set(id, heap.retain(object));
    return value;
  }

  forget(id: number): void {
    const object = this.objects.delete(id);
    if (object !== undefined) this.parts.heap.release(object);
  }

  classOf(type: HandleType): ObjectPointer {
    return this.handleClass(type).constructor;
  }

  /** Defines the members of a type that has new ones. A property may have gained its setter, so all are defined again. */
  renew(type: HandleType): void {
    const prototype = this.classes.get(type)?.prototype;
    if (prototype === undefined) return;
    this.defineMembers(prototype, type, type.members);
    this.api.describe(prototype, { title: type.name, names: allMembers(type).map(jsName) });
  }

  private handleClass(type: HandleType): HandleClass {
    return this.classes.get(type) ?? this.addClass(type);
  }

  private addClass(type: HandleType): HandleClass {
    const { heap, strings, values, prelude, link } = this.parts;
    const construct = type.members.find(({ role, name }) => role === "construct" && name === "new");
    const members = type.members.filter(({ self }) => self);
    const statics = type.members.filter((fn) => !fn.self && fn !== construct);
    const base = heap.top;
    try {
      const above = type.base ? heap.pushObject(this.handleClass(type.base).prototype) : this.pushGuard(members, false);
      const prototype = heap.word(heap.pushNew(above));
      const first = strings.push(type.name);
      heap.pushObject(prototype);
      this.pushGuard(statics, true);
      if (construct) this.api.pushFunction(construct);
      const maker = heap.word(prelude.call("newClass", first));

      const toText = prelude.pushGuarded("toString", type.name, () => {
        const id = values.handle(PLACE.receiver);
        return strings.push(
          `[${id === undefined ? `${type.name} handle prototype` : link.handles.nameOf(id, type.name)}]`,
        );
      });
      heap.define(prototype, strings.atom("toString"), toText, PROPERTY.configurable);
      heap.define(prototype, strings.atom("constructor"), heap.pushObject(maker), PROPERTY.configurable);
      this.defineMembers(prototype, type, members);
      this.defineMembers(maker, type, statics);
      const inherited = type.base ? allMembers(type.base) : [];
      this.api.describe(prototype, { title: type.name, names: [...inherited, ...members].map(jsName) });
      this.api.describe(maker, { title: `The class ${type.name}`, names: statics.map(jsName) });
      const made = { constructor: heap.retain(maker), prototype };
      this.classes.set(type, made);
      heap.unwind(base);
      return made;
    } catch (error) {
      heap.unwindAfter(error, base);
      throw error;
    }
  }

  /** The prototype that answers for what is no member: with the subscripts, or with an error. */
  private pushGuard(members: readonly Fn[], isClass: boolean): Value {
    const { heap, prelude } = this.parts;
    const first = heap.pushCopy(isClass ? PLACE.true : PLACE.false);
    for (const wanted of ["getItem", "setItem"]) {
      const subscript = members.find(({ role }) => role === wanted);
      if (subscript) this.api.pushFunction(subscript);
      else heap.pushUndefined();
    }
    return prelude.call("newGuard", first);
  }

  private defineMembers(target: ObjectPointer, type: HandleType, members: readonly Fn[]): void {
    const { heap, strings } = this.parts;
    for (const fn of members.filter((each) => !isAccessor(each))) {
      const method = this.api.pushFunction(fn);
      heap.define(target, strings.atom(jsName(fn)), method, PROPERTY.configurable | PROPERTY.enumerable);
    }
    defineProperties(this.parts, target, type.name, members, (fn) => this.api.pushFunction(fn));
  }
}
