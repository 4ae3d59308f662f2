// Structs that have gained fields since plugins were compiled against them. Scripts see one struct and one function.
// Native code sees both as they were, and beside them the whole struct as `Name2` and its function as `name_2`.
import { functionKey, type Lock } from "./lock.js";
import type { Fn, Param, Spec, StructType, Type } from "./model.js";
import { hostName, qualifiedName } from "./names.js";
import { SUBSCRIPTION } from "./subscription.js";
import { allFunctions, required } from "./types.js";

export interface Growth {
  readonly struct: string;
  /** How many it had. Scripts must be able to leave out the others. */
  readonly fields: number;
  /** The functions of interfaces that took it then, such as "drawing.text". */
  readonly functions: readonly string[];
}

const earlierStructs = new WeakMap<Type, StructType>();
const formsOfFunctions = new WeakMap<Fn, readonly Fn[]>();
const originals = new WeakMap<Fn, Fn>();

export function noteGrowth(spec: Spec, growths: readonly Growth[], lock: Lock | undefined): void {
  const functions = allFunctions(spec);
  let nextSlot = Math.max(lock?.nextSlot ?? 0, ...functions.map(({ slot }) => slot + 1));
  for (const growth of growths) {
    const whole = spec.types.find(({ name }) => name === growth.struct) as StructType;
    const earlier = { ...whole, fields: whole.fields.slice(0, growth.fields) };
    earlierStructs.set(whole, earlier);
    const asItWas = (param: Param): Param => {
      if (required(param.type) !== whole) return param;
      return { ...param, type: param.type === whole ? earlier : { kind: "optional", inner: earlier } };
    };
    for (const fn of functions.filter((each) => growth.functions.includes(qualifiedName(each)))) {
      const later = { ...fn, name: `${fn.name}_2` };
      later.slot = lock?.entries.get(functionKey(later))?.slot ?? nextSlot++;
      const forms = [{ ...fn, params: fn.params.map(asItWas) }, later];
      formsOfFunctions.set(fn, forms);
      for (const form of forms) originals.set(form, fn);
    }
  }
}

/** The functions as native code calls them. The types are still those of `spec`. */
export function withNativeForms(spec: Spec): Spec {
  const interfaces = spec.interfaces.map((iface) => {
    const functions = iface.functions.flatMap((fn) => formsOfFunctions.get(fn) ?? fn);
    return functions.length === iface.functions.length ? iface : { ...iface, functions };
  });
  return { ...spec, interfaces };
}

/** The function that a native form stands for, or else that same function. */
export function originalOf(form: Fn): Fn {
  return originals.get(form) ?? form;
}

/** Gives each struct among the arguments of a native form the defaults of the fields that it lacks. */
export function fillLaterFields(form: Fn, args: readonly unknown[]): void {
  for (const [index, { type }] of originals.get(form)?.params.entries() ?? []) {
    const [whole, value] = [required(type), args[index] as Record<string, unknown> | undefined];
    if (!value || whole.kind !== "struct") continue;
    for (const field of whole.fields) value[hostName(field)] ??= field.default;
  }
}

/** A copy of the spec for whatever describes slots and layouts: headers, the JSON model and the lock. */
export function nativeSpec(spec: Spec): Spec {
  const grown = spec.types.filter((type) => earlierStructs.has(type));
  if (grown.length === 0) return spec;
  const withEarlier = (types: Spec["types"]) => types.flatMap((type) => [earlierStructs.get(type) ?? [], type].flat());
  const interfaces = withNativeForms(spec).interfaces.map((iface) => ({ ...iface, types: withEarlier(iface.types) }));
  const copies = new Map<unknown, unknown>([[SUBSCRIPTION, SUBSCRIPTION]]);
  const native = deepCopy({ interfaces, types: withEarlier(spec.types) }, copies);
  for (const type of grown) Object.assign(copies.get(type) as StructType, { name: `${type.name}2` });
  return native;
}

function deepCopy<T>(value: T, copies: Map<unknown, unknown>): T {
  if (typeof value !== "object" || value === null) return value;
  if (!copies.has(value)) {
    const copy = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
    copies.set(value, copy);
    for (const [key, item] of Object.entries(value)) copy[key] = deepCopy(item, copies);
  }
  return copies.get(value) as T;
}
