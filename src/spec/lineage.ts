// Handles that extend each other.
import type { Fn, HandleType, NamedType } from "./model.js";

/** The type, then the one that it extends, and so on. */
export function lineage(type: HandleType): HandleType[] {
  return type.base ? [type, ...lineage(type.base)] : [type];
}

/** Whether a handle of `type` will do where `wanted` is declared. */
export function isA(type: HandleType | undefined, wanted: HandleType): boolean {
  return type !== undefined && (type === wanted || isA(type.base, wanted));
}

/** Those that it inherits, then its own. */
export function allMembers(type: HandleType): readonly Fn[] {
  return type.base ? [...allMembers(type.base), ...type.members] : type.members;
}

/** Those that extend it directly. */
export function extensionsOf(type: HandleType, types: readonly NamedType[]): HandleType[] {
  return types.filter((other): other is HandleType => other.kind === "handle" && other.base === type);
}

/** The handles that extend another or are extended. Only of these is there a question what a handle is. */
export function relatedHandles(types: readonly NamedType[]): Set<HandleType> {
  return new Set(types.flatMap((type) => (type.kind === "handle" && type.base ? [type.base, type] : [])));
}
