// Finds the handles inside a value of the host.
import type { Type } from "../../spec/model.js";
import { hostName } from "../../spec/names.js";

/** What crosses as a handle. The value need not be of its type. */
export function objectsIn(value: unknown, type: Type): object[] {
  if (Object(value) !== value) return [];
  const parts = value as Record<string, unknown>;
  if (type.kind === "handle" || type.kind === "any") return [parts];
  if (type.kind === "optional") return objectsIn(value, type.inner);
  if (type.kind === "struct") return type.fields.flatMap((field) => objectsIn(parts[hostName(field)], field.type));
  if (!("element" in type) || ArrayBuffer.isView(value)) return [];
  return [...(value instanceof Map ? value.values() : Object.values(parts))].flatMap((item) =>
    objectsIn(item, type.element),
  );
}
