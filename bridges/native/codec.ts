// How one type crosses to C and back.
import type { HandleType } from "../../src/spec/model.js";
import type { Address, CType } from "./runtime.js";

/** What a handle is in C depends on which plugin has it. */
export interface HandleSide {
  toC(object: object, type: HandleType): Address;
  fromC(pointer: Address, type: HandleType): object;
}

/** What `toC` points at is scratch memory. Both directions check the value, and throw `BadValue`. */
export interface Codec {
  readonly type: CType;
  toC(value: unknown, side: HandleSide): unknown;
  // biome-ignore lint/suspicious/noExplicitAny: `type` says what koffi gives
  fromC(raw: any, side: HandleSide): unknown;
}
