// WREN_API_v0: Wren's slot API over our values.
import { type Address, decode, encode, POINTER, readBytes, readText } from "../runtime.js";
import { scratch } from "../scratch.js";
import type { DomeBuild } from "./build.js";
import { CONTEXT } from "./core-api.js";
import { ClassValue } from "./modules.js";
import { type Entry, entry, type Service } from "./service.js";
import { listIndex } from "./slots.js";
import { textOrBytes, WREN_TYPES, wrenTypeOf } from "./values.js";

const VM = POINTER;
const SLOT = "int";
const RUNTIME_ERROR = 2;
/** Stands in for an object that the plugin did not get, so that it can write its fields and return. */
const SPARE_BYTES = 64 * 1024;

const spareObject = (): Address => scratch.zeroed(SPARE_BYTES);
const emptyText = (): Address => scratch.zeroed(1);

function setter(params: readonly string[], make: (a: never, b: never) => unknown): Entry {
  return entry("void", [VM, SLOT, ...params], ({ slots }, _, slot, a, b) =>
    slots.set(slot, make(a as never, b as never)),
  );
}

function stringAt(text: Address): string | Uint8Array {
  if (!text) throw new Error("the text is NULL");
  const decoded = readText(text);
  if (!decoded.includes("\ufffd")) return decoded;
  let length = 0;
  while (decode.uint8(text + length) !== 0) length++;
  return textOrBytes(readBytes(text, length));
}

function newForeign(
  { slots, instances }: DomeBuild,
  _: Address,
  slot: number,
  classSlot: number,
  size: number,
): Address {
  const of = slots.get(classSlot);
  slots.get(slot);
  if (!(of instanceof ClassValue && of.module.model.classes.get(of.name)?.declared.isForeign)) {
    throw new TypeError(`slot ${classSlot} does not hold a foreign class`);
  }
  const instance = instances.create(of, size);
  slots.set(slot, instance);
  return instance.address;
}

function needsWren(params: readonly string[]): Entry {
  const refuse = (): never => {
    throw new Error("this needs a Wren VM to run Wren code, and Trestle has none");
  };
  return entry("int", [VM, ...params], refuse, () => RUNTIME_ERROR);
}

export const WREN_API: Service = {
  ensureSlots: entry("void", [VM, "int"], ({ slots }, _, count) => slots.ensure(count)),

  setSlotNull: setter([], () => null),
  setSlotBool: setter(["bool"], (value) => value),
  setSlotDouble: setter(["double"], (value) => value),
  setSlotString: setter([POINTER], stringAt),
  setSlotBytes: setter([POINTER, "size_t"], readBytes),
  setSlotNewForeign: entry(POINTER, [VM, SLOT, SLOT, "size_t"], newForeign, spareObject),
  setSlotNewList: setter([], () => []),
  setSlotNewMap: setter([], () => new Map()),

  getUserData: entry(POINTER, [VM], () => CONTEXT),
  getSlotBool: entry("bool", [VM, SLOT], ({ slots }, _, slot) => slots.typed(slot, "Bool")),
  getSlotDouble: entry("double", [VM, SLOT], ({ slots }, _, slot) => slots.typed(slot, "Num")),
  getSlotString: entry(
    POINTER,
    [VM, SLOT],
    ({ slots }, _, slot) => scratch.copy(slots.typed(slot, "String")),
    emptyText,
  ),
  getSlotBytes: entry(
    POINTER,
    [VM, SLOT, POINTER],
    ({ slots }, _, slot, length) => {
      if (length) encode(length, "int", 0);
      const content = slots.typed(slot, "String");
      if (length) encode(length, "int", Buffer.byteLength(content));
      return scratch.copy(content);
    },
    emptyText,
  ),
  getSlotForeign: entry(
    POINTER,
    [VM, SLOT],
    ({ slots }, _, slot) => slots.typed(slot, "foreign object").address,
    spareObject,
  ),

  abortFiber: entry("void", [VM, SLOT], (build, _, slot) => {
    const reason = build.slots.get(slot);
    const type = wrenTypeOf(reason);
    const text = reason instanceof Uint8Array ? Buffer.from(reason).toString() : String(reason);
    if (reason !== null)
      build.fail(new Error(["String", "Num", "Bool"].includes(type) ? text : `aborted with a ${type}`));
  }),
  getSlotCount: entry("int", [VM], ({ slots }) => slots.values.length),
  getSlotType: entry(
    "int",
    [VM, SLOT],
    ({ slots }, _, slot) => WREN_TYPES.indexOf(wrenTypeOf(slots.get(slot))),
    () => WREN_TYPES.indexOf("object"),
  ),

  getListCount: entry("int", [VM, SLOT], ({ slots }, _, slot) => slots.typed(slot, "List").length),
  getListElement: entry("void", [VM, SLOT, "int", SLOT], ({ slots }, _, slot, index, item) => {
    const list = slots.typed(slot, "List");
    slots.set(item, list[listIndex(list, index)]);
  }),
  setListElement: entry("void", [VM, SLOT, "int", SLOT], ({ slots }, _, slot, index, item) => {
    const list = slots.typed(slot, "List");
    list[listIndex(list, index)] = slots.get(item);
  }),
  insertInList: entry("void", [VM, SLOT, "int", SLOT], ({ slots }, _, slot, index, item) => {
    const list = slots.typed(slot, "List");
    list.splice(listIndex(list, index, 1), 0, slots.get(item));
  }),

  getMapCount: entry("int", [VM, SLOT], ({ slots }, _, slot) => slots.typed(slot, "Map").size),
  getMapContainsKey: entry("bool", [VM, SLOT, SLOT], ({ slots }, _, slot, key) =>
    slots.typed(slot, "Map").has(slots.key(key)),
  ),
  getMapValue: entry("void", [VM, SLOT, SLOT, SLOT], ({ slots }, _, slot, key, item) =>
    slots.set(item, slots.typed(slot, "Map").get(slots.key(key)) ?? null),
  ),
  setMapValue: entry("void", [VM, SLOT, SLOT, SLOT], ({ slots }, _, slot, key, item) => {
    slots.typed(slot, "Map").set(slots.key(key), slots.get(item));
  }),
  removeMapValue: entry("void", [VM, SLOT, SLOT, SLOT], ({ slots }, _, slot, keySlot, removed) => {
    const [map, key] = [slots.typed(slot, "Map"), slots.key(keySlot)];
    slots.set(removed, map.get(key) ?? null);
    map.delete(key);
  }),

  getVariable: entry("void", [VM, POINTER, POINTER, SLOT], ({ slots, modules }, _, module, name, slot) => {
    const found = modules.classAt(readText(module), readText(name));
    if (found) return slots.set(slot, found);
    const what = `"${readText(name)}" is not a class in a module "${readText(module)}" of this plugin`;
    throw new Error(`${what}. Any other variable needs a Wren VM, and Trestle has none.`);
  }),
  getSlotHandle: entry(POINTER, [VM, SLOT], ({ slots, instances }, _, slot) => instances.pin(slots.get(slot))),
  setSlotHandle: entry("void", [VM, SLOT, POINTER], ({ slots, instances }, _, slot, handle) =>
    slots.set(slot, instances.pinned(handle)),
  ),
  releaseHandle: entry("void", [VM, POINTER], ({ instances }, _, handle) => instances.unpin(handle)),

  hasVariable: entry(
    "bool",
    [VM, POINTER, POINTER],
    ({ modules }, _, module, name) => modules.classAt(readText(module), readText(name)) !== undefined,
  ),
  hasModule: entry("bool", [VM, POINTER], ({ modules }, _, module) => modules.byName.has(readText(module))),

  call: needsWren([POINTER]),
  interpret: needsWren([POINTER, POINTER]),
};
