// The model as JSON. Each function also has the fields that APIGen writes.
import type { Lifetime, NativeType, Role } from "../model.js";

export const JSON_VERSION = 1;

/** A primitive or a declared type is its name. */
export type JsonType =
  | string
  | { list: JsonType }
  | { array: JsonType; length: number }
  | { map: JsonType }
  | { optional: JsonType }
  | { callback: Lifetime; params: JsonVariable[]; result?: JsonType };

/** 64-bit integers are strings, which JSON readers keep exact. */
export type JsonValue = boolean | number | string | readonly JsonValue[] | Readonly<Record<string, never>>;

export interface JsonNamed {
  name: string;
  doc?: string;
  deprecated?: string;
  nativeName?: string;
}

export interface JsonVariable extends JsonNamed {
  specType: JsonType;
  default?: JsonValue;
  native?: NativeType;
}

/** A parameter as APIGen gives it. */
export interface JsonCppParam {
  type: string;
  name: string;
  const: boolean;
  pointer: boolean;
  reference: boolean;
}

export interface JsonFunction extends JsonNamed {
  returnType: string;
  /** -1 for a function that each bridge supplies. */
  tableIndex: number;
  /** A parameter without `specType` is one that scripts do not pass: the length of the one before. */
  params: (JsonCppParam & Partial<JsonVariable>)[];
  pointer: boolean;
  reference: boolean;
  private: boolean;
  /** The name of its interface or handle. */
  owner: string;
  role: Role;
  specResult?: JsonType;
  nativeResult?: NativeType;
  since: number;
  async?: boolean;
  staleOk?: boolean;
  inScript?: boolean;
}

export interface JsonInterface extends JsonNamed {
  version: number;
  constants: (JsonNamed & { specType: JsonType; value: JsonValue })[];
  /** The names of the types declared inside it. */
  types: string[];
}

export type JsonNamedType = JsonNamed &
  (
    | { kind: "struct"; fields: JsonVariable[] }
    | { kind: "enum" | "flags"; values: (JsonNamed & { value: number })[] }
    | { kind: "handle"; extern?: boolean; extends?: string }
  );

export interface JsonSpec {
  version: number;
  interfaces: JsonInterface[];
  types: JsonNamedType[];
  functions: JsonFunction[];
}
