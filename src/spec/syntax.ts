// A spec as it was written, before any check. The IDL, headers and JSON are all read into this.
import type { Place } from "./errors.js";
import type { Lifetime, NativeType } from "./model.js";

export type TypeSyntax = { readonly at: Place } & (
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "optional" | "list" | "map"; readonly inner: TypeSyntax }
  | { readonly kind: "array"; readonly inner: TypeSyntax; readonly length: LiteralSyntax }
  | {
      readonly kind: "callback";
      readonly lifetime: Lifetime;
      readonly params: readonly ParamSyntax[];
      readonly result?: TypeSyntax;
    }
);

/** `text` is a number as written, the value of a string, or a word such as `true`. */
export interface LiteralSyntax {
  readonly kind: "number" | "string" | "word" | "list" | "map";
  readonly text: string;
  /** Of a list. The only map that can be written is the empty one. */
  readonly items?: readonly LiteralSyntax[];
  readonly at: Place;
}

export interface AttributeSyntax {
  readonly name: string;
  readonly argument?: LiteralSyntax;
  readonly at: Place;
}

export interface NamedSyntax {
  readonly name: string;
  readonly at: Place;
  readonly doc?: string;
  readonly attributes: readonly AttributeSyntax[];
  readonly nativeName?: string;
}

export interface ParamSyntax extends NamedSyntax {
  readonly type: TypeSyntax;
  readonly default?: LiteralSyntax;
  readonly native?: NativeType;
}

export interface FnSyntax extends NamedSyntax {
  readonly kind: "fn";
  readonly async: boolean;
  readonly params: readonly ParamSyntax[];
  readonly result?: TypeSyntax;
  readonly nativeResult?: NativeType;
  /** A header or JSON fixes the slot. The IDL leaves that to the lock. */
  readonly slot?: number;
}

export interface PropSyntax extends NamedSyntax {
  readonly kind: "prop";
  readonly readonly: boolean;
  readonly type: TypeSyntax;
  readonly slot?: number;
  readonly setterSlot?: number;
}

export interface ConstSyntax extends NamedSyntax {
  readonly kind: "const";
  readonly type: TypeSyntax;
  readonly value: LiteralSyntax;
}

export interface StructSyntax extends NamedSyntax {
  readonly kind: "struct";
  readonly fields: readonly ParamSyntax[];
}

export interface EnumValueSyntax extends NamedSyntax {
  readonly value?: LiteralSyntax;
}

export interface EnumSyntax extends NamedSyntax {
  readonly kind: "enum" | "flags";
  readonly values: readonly EnumValueSyntax[];
}

export interface HandleSyntax extends NamedSyntax {
  readonly kind: "handle";
  readonly extern: boolean;
  readonly base?: Pick<NamedSyntax, "name" | "at">;
  readonly members: readonly (FnSyntax | PropSyntax)[];
}

export type NamedTypeSyntax = StructSyntax | EnumSyntax | HandleSyntax;

export interface InterfaceSyntax extends NamedSyntax {
  readonly kind: "interface";
  readonly version?: LiteralSyntax;
  readonly members: readonly (FnSyntax | PropSyntax | ConstSyntax | NamedTypeSyntax)[];
}

export type Declaration = InterfaceSyntax | NamedTypeSyntax;
