// An object's properties, prototype and list of items, as fields and items.
import type { Contents, Item } from "../../../../src/host/reload/editor.js";
import { CLASS, CONTEXT, INDEX_ATOM, OBJECT_FLAG, PROPERTY } from "../../binary/layout.js";
import type { Atom, ObjectPointer } from "../../heap.js";
import { copyMember, eachStoredItem, isCollection, type Member, membersOf, realize, rebuild } from "../../members.js";
import type { Machine } from "../machine.js";
import { type Items, objectOf, UNDEFINED } from "./items.js";
import { type Aspects, HOLE, IS_CLOSED, PROTOTYPE } from "./keys.js";

/** An array with more holes than this for each item has its items as fields. */
const MOST_HOLES = 1024;

export type Holdings = Pick<Contents, "fields" | "items">;

/** Those of a global that is loaded when first read. */
const LATE_FLAGS = PROPERTY.accessor | PROPERTY.configurable;

export class Properties {
  /**
   * The setter of each such global, by its getter. It reads as one field, which holds the getter, since the host
   * gives a global that a script had replaced only its value back.
   */
  private readonly lateSetters = new Map<ObjectPointer, ObjectPointer>();

  constructor(
    private readonly machine: Machine,
    private readonly items: Items,
    private readonly aspects: Aspects,
    private readonly hiddenKey: Atom,
  ) {
    const { heap } = machine;
    for (const { getter, setter } of membersOf(heap, heap.word(heap.context + CONTEXT.global))) {
      if (getter) this.lateSetters.set(getter, setter);
    }
  }

  read(object: ObjectPointer): { fields: Map<Item, Item>; items: Item[] } {
    const { items, aspects } = this;
    const { heap, values } = this.machine;
    const classId = heap.classOf(object);
    const [fields, list] = [new Map<Item, Item>(), [] as Item[]];
    if (classId !== CLASS.object) realize(heap, object);
    const members = membersOf(heap, object);
    eachStoredItem(heap, object, (item) => list.push(items.of(item)));
    const length = classId === CLASS.array ? values.lengthOf(object) : 0;
    const isList = classId === CLASS.array && length <= (list.length + members.length) * MOST_HOLES;
    if (isList) while (list.length < length) list.push(HOLE);

    for (const member of members) {
      const { atom, flags, value, getter, setter } = member;
      if (this.isFixture(object, member)) continue;
      const name = items.ofKey(atom);
      const key = isCollection(classId) ? aspects.key("own", name) : name;
      const item = value ? items.of(value) : getter ? items.ofObject(getter) : UNDEFINED;
      if (isList && atom < 0) list[atom ^ INDEX_ATOM] = item;
      else if (!isList || member !== members[0]) fields.set(key, item);
      if (flags === LATE_FLAGS && this.lateSetter(object, getter) === setter) continue;
      const usual = classId === CLASS.array && member === members[0] ? PROPERTY.writable : PROPERTY.ordinary;
      if (flags !== usual) fields.set(aspects.key("attributes", name), flags);
      if (setter) fields.set(aspects.key("setter", name), items.ofObject(setter));
    }
    const prototype = heap.prototypeOf(object);
    if (prototype !== heap.object(heap.classPrototype(classId))) {
      fields.set(PROTOTYPE, prototype === 0 ? null : items.ofObject(prototype));
    }
    if (!heap.hasFlag(object, OBJECT_FLAG.extensible)) fields.set(IS_CLOSED, true);
    return { fields, items: list };
  }

  write(object: ObjectPointer, { fields, items: list }: Holdings): void {
    const { items, aspects } = this;
    const { heap, strings } = this.machine;
    const classId = heap.classOf(object);
    const given = fields.get(PROTOTYPE);
    const prototype = given === undefined ? heap.pushCopy(heap.classPrototype(classId)) : items.push(given);
    rebuild(heap, object, prototype, (blank) => {
      for (const member of membersOf(heap, object)) if (this.isFixture(object, member)) copyMember(heap, blank, member);
      if (classId === CLASS.array) this.fill(blank, list, fields);
      for (const [key, item] of fields) {
        const name = isCollection(classId) ? aspects.ownKey(key) : key;
        if (name !== undefined && (classId !== CLASS.array || name !== "length"))
          this.define(blank, name, item, fields);
      }
      if (classId !== CLASS.array) return;
      const length = Math.max(Number(fields.get("length") ?? list.length), this.machine.values.lengthOf(blank));
      const flags = this.aspect("attributes", "length", fields) ?? PROPERTY.writable;
      heap.define(blank, strings.atom("length"), heap.pushNumber(length), flags as number);
    });
    heap.setFlag(object, OBJECT_FLAG.extensible, !fields.has(IS_CLOSED));
    heap.unwind(prototype);
  }

  /** Code has variables of its own for the properties of the global object, so that is changed one by one. */
  writeGlobals(object: ObjectPointer, fields: Holdings["fields"]): void {
    const { heap, prelude } = this.machine;
    const present = this.read(object).fields;
    const differs = (key: Item): boolean =>
      !Object.is(present.get(key), fields.get(key)) ||
      (["attributes", "setter"] as const).some(
        (each) => this.aspect(each, key, present) !== this.aspect(each, key, fields),
      );
    for (const key of new Set([...present.keys(), ...fields.keys()])) {
      const item = fields.get(key);
      if (this.items.atomOf(key) === undefined || !differs(key)) continue;
      if (item !== undefined) this.define(object, key, item, fields);
      else {
        const first = heap.pushObject(object);
        this.items.push(key);
        heap.unwind(prelude.call("deleteProperty", first));
      }
    }
  }

  private lateSetter(object: ObjectPointer, getter: ObjectPointer): ObjectPointer | undefined {
    return this.machine.heap.classOf(object) === CLASS.global ? this.lateSetters.get(getter) : undefined;
  }

  /** It belongs to a function's code, which the host does not write. */
  private isFixture(object: ObjectPointer, { atom, flags }: Member): boolean {
    const { heap, strings } = this.machine;
    if (!heap.hasBytecode(object)) return false;
    return atom === this.hiddenKey || (flags === PROPERTY.configurable && atom === strings.atom("length"));
  }

  private fill(array: ObjectPointer, list: readonly Item[], fields: Holdings["fields"]): void {
    const { heap } = this.machine;
    for (const [index, item] of list.entries()) {
      if (item === HOLE) continue;
      if (fields.size > 0) this.define(array, String(index), item, fields, index | INDEX_ATOM);
      else heap.define(array, index | INDEX_ATOM, this.items.push(item));
    }
  }

  private define(
    object: ObjectPointer,
    key: Item,
    item: Item,
    fields: Holdings["fields"],
    atom = this.items.atomOf(key),
  ): void {
    const { heap } = this.machine;
    if (atom === undefined) return;
    const flags = (this.aspect("attributes", key, fields) ?? PROPERTY.ordinary) as number;
    const getter = objectOf(item);
    const lateSetter = this.lateSetter(object, getter);
    if (lateSetter) heap.defineAccessor(object, atom, getter, lateSetter, LATE_FLAGS);
    // A merge can bring an accessor's attributes together with a value that the game has put in its place.
    else if (flags & PROPERTY.accessor && (item === UNDEFINED || heap.isCallable(getter))) {
      heap.defineAccessor(object, atom, getter, objectOf(this.aspect("setter", key, fields)), flags);
    } else heap.define(object, atom, this.items.push(item), flags & PROPERTY.ordinary);
  }

  private aspect(aspect: "attributes" | "setter", key: Item, fields: Holdings["fields"]): Item | undefined {
    return fields.get(this.aspects.find(aspect, key) ?? HOLE);
  }
}
