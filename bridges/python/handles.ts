// The classes of handles and structs, each made when first needed, and the handles' objects.
import { pythonName } from "../../src/generate/spelling.js";
import type { ScriptLink } from "../../src/host/bridge.js";
import type { Callback } from "../../src/host/callback.js";
import type { Value } from "../../src/host/values/values.js";
import type { Fn, HandleType, StructType } from "../../src/spec/model.js";
import { SUBSCRIPTION } from "../../src/spec/subscription.js";
import { FLOAT, OBJECT, SUBSCRIBED_FUNCTION, TYPE } from "./binary/layout.js";
import type { Calls } from "./calls.js";
import { docOf } from "./docs.js";
import type { Objects } from "./objects.js";
import type { Prelude } from "./prelude.js";
import type { Tables } from "./tables.js";

export class Classes {
  private readonly newDict: (type: Value, args: Value, keywords: Value) => Value;

  constructor(
    private readonly link: ScriptLink,
    private readonly objects: Objects,
    private readonly prelude: Prelude,
    private readonly tables: Tables,
    private readonly calls: Calls,
    private readonly newFunction: (fn: Fn, owner: Value) => Value,
  ) {
    const { heap, runtime } = objects;
    this.newDict = runtime.functionAt(heap.word(runtime.address("PyDict_Type"), TYPE.create));
  }

  /** A borrowed reference. */
  classOf(type: HandleType | StructType): Value {
    return this.tables.classes.get(type) ?? (type.kind === "handle" ? this.addHandleClass(type) : this.addStruct(type));
  }

  newHandle(id: number, type: HandleType, live: boolean): Value {
    const { objects, tables } = this;
    const known = tables.handles.get(id);
    if (known !== undefined) {
      if (type.base) this.setClass(known, this.classOf(type));
      return objects.hold(known);
    }
    this.calls.keepUp();
    const handle = objects.made(objects.c.PyType_GenericAlloc(this.classOf(type), 0));
    objects.heap.f64[(handle >> 3) + FLOAT.value] = id;
    if (!live) return handle;
    tables.handles.set(id, objects.hold(handle));
    const callback = type === SUBSCRIPTION ? (this.link.handles.live.get(id)?.object as Callback) : undefined;
    const registration = callback?.registration;
    if (registration && (registration.owner as object) === this.link) {
      objects.heap.setWord(handle, SUBSCRIBED_FUNCTION, objects.hold(registration.reference));
    }
    return handle;
  }

  newEmptyStruct(type: StructType): Value {
    return this.objects.made(this.newDict(this.classOf(type), 0, 0));
  }

  addMembers(made: Value, members: readonly Fn[]): void {
    const { objects, prelude } = this;
    for (const fn of members) {
      const member = this.newFunction(fn, fn.self ? made : objects.none);
      const how = prelude.newStrings([pythonName(fn), fn.role]);
      prelude.run("add_member", objects.hold(made), how, fn.self ? objects.false : objects.true, member);
    }
  }

  /** The classes of handles have one layout, and `tables` keeps the old one alive. */
  private setClass(handle: Value, made: Value): void {
    const { objects } = this;
    const old = objects.heap.word(handle, OBJECT.type);
    if (old === made) return;
    objects.heap.setWord(handle, OBJECT.type, objects.hold(made));
    objects.drop(old);
  }

  private addHandleClass(type: HandleType): Value {
    const { objects, prelude } = this;
    const home = this.link.interfaces.find(({ module, types }) => module && types.includes(type));
    const about = [type.name, home ? pythonName(home) : "engine", docOf(type)];
    const base = type.base ? this.classOf(type.base) : prelude.exports.Handle;
    const made = prelude.call(
      "handle_class",
      prelude.newStrings(about),
      objects.hold(base),
      type === SUBSCRIPTION ? objects.true : objects.false,
    );
    this.addMembers(made, type.members);
    this.tables.classes.set(type, made);
    return made;
  }

  private addStruct(type: StructType): Value {
    const { objects, prelude, tables } = this;
    const names = type.fields.map(pythonName);
    const about = prelude.newStrings([type.name, docOf(type)]);
    const made = prelude.call(
      "struct_class",
      about,
      prelude.newStrings(names),
      prelude.newStrings(type.fields.map(docOf)),
    );
    tables.keys.set(
      type,
      names.map((name) => objects.strings.newName(name)),
    );
    tables.classes.set(type, made);
    return made;
  }
}
