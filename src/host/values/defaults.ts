// What an implementation gets for a parameter or field that was left out.
import type { Literal, Param, Type } from "../../spec/model.js";
import { hostName } from "../../spec/names.js";
import { itemType } from "../../spec/types.js";

/** A list, a map or a struct is new each time, since the implementation may keep it and change it. */
export function absentValue(param: Param): unknown {
  if (typeof param.default === "object") return copyOf(param.default, param.type);
  return param.default ?? (param.type.kind === "data" || param.type.kind === "any" ? null : undefined);
}

function copyOf(value: Literal, type: Type): unknown {
  if (Array.isArray(value)) return value.map((item) => copyOf(item, itemType(type)));
  if (type.kind === "struct")
    return Object.fromEntries(type.fields.map((field) => [hostName(field), absentValue(field)]));
  return typeof value === "object" ? {} : value;
}
