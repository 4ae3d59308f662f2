// The classes of handles and structs, each made when first needed, and the handles' objects.
import { pythonName } from "../../src/generate/spelling.js";
import type { Callback } from "../../src/host/callback.js";
import type { Value } from "../../src/host/values/values.js";
import type { Fn, HandleType, StructType } from "../../src/spec/model.js";
import { SUBSCRIPTION } from "../../src/spec/subscription.js";
import { docOf } from "./functions.js";
import { FLOAT, TYPE } from "./layout.js";
import type { Parts } from "./parts.js";

/** In words from the object's start: the one slot that the prelude gives a Subscription. */
const SUBSCRIBED_FUNCTION = FLOAT.bytes / 4;

export class Classes {
  private readonly newDict: (type: Value, args: Value, keywords: Value) => Value;

  constructor(private readonly parts: Parts) {
    const { heap, runtime } = parts.objects;
    this.newDict = runtime.functionAt(heap.word(runtime.address("PyDict_Type"), TYPE.create));
  }

  /** A borrowed reference. */
  classOf(type: HandleType | StructType): Value {
    return (
      this.parts.tables.classes.get(type) ?? (type.kind === "handle" ? this.addHandleClass(type) : this.addStruct(type))
    );
  }

  newHandle(id: number, type: HandleType, live: boolean): Value {
    const { objects, tables } = this.parts;
    const known = tables.handles.get(id);
    if (known !== undefined) return objects.hold(known);
    this.parts.values.callbacks.keepUp();
    const handle = objects.made(objects.c.PyType_GenericAlloc(this.classOf(type), 0));
    objects.heap.f64[(handle >> 3) + FLOAT.value] = id;
    if (!live) return handle;
    tables.handles.set(id, objects.hold(handle));
    const callback = type === SUBSCRIPTION ? (this.parts.link.handles.live.get(id)?.object as Callback) : undefined;
    const registration = callback?.registration;
    if (registration && (registration.owner as object) === this.parts.link) {
      objects.heap.setWord(handle, SUBSCRIBED_FUNCTION, objects.hold(registration.reference));
    }
    return handle;
  }

  newEmptyStruct(type: StructType): Value {
    return this.parts.objects.made(this.newDict(this.classOf(type), 0, 0));
  }

  addMembers(made: Value, members: readonly Fn[]): void {
    const { objects, values, prelude } = this.parts;
    for (const fn of members) {
      const member = this.parts.functions.newFunction(fn, fn.self ? made : objects.none);
      const how = values.newStrings([pythonName(fn), fn.role]);
      prelude.run("add_member", objects.hold(made), how, values.newBoolean(!fn.self), member);
    }
  }

  private addHandleClass(type: HandleType): Value {
    const { values, prelude } = this.parts;
    const home = this.parts.link.interfaces.find(({ module, types }) => module && types.includes(type));
    const about = [type.name, home ? pythonName(home) : "engine", docOf(type)];
    const made = prelude.call("handle_class", values.newStrings(about), values.newBoolean(type === SUBSCRIPTION));
    this.addMembers(made, type.members);
    this.parts.tables.classes.set(type, made);
    return made;
  }

  private addStruct(type: StructType): Value {
    const { objects, values, tables } = this.parts;
    const names = type.fields.map(pythonName);
    const about = values.newStrings([type.name, docOf(type)]);
    const made = this.parts.prelude.call(
      "struct_class",
      about,
      values.newStrings(names),
      values.newStrings(type.fields.map(docOf)),
    );
    tables.keys.set(
      type,
      names.map((name) => objects.newName(name)),
    );
    tables.classes.set(type, made);
    return made;
  }
}
