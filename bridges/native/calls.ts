// The C signature of a function or a callback, and one call through it in either direction.
import type { TypeObject } from "koffi";
import type { Callback } from "../../src/host/callback.js";
import { about } from "../../src/host/values/bad-value.js";
import type { CallbackType, Fn, Param, Type } from "../../src/spec/model.js";
import { snakeCase } from "../../src/spec/names.js";
import { SUBSCRIPTION } from "../../src/spec/subscription.js";
import { callbackOf } from "../../src/spec/types.js";
import type { Codec, HandleSide } from "./codec.js";
import { type Address, type CFunction, type CType, decode, encode, POINTER, signature, sizeOf } from "./runtime.js";
import { scratch } from "./scratch.js";
import { codecOf, paramCodec } from "./values.js";
import type { Visit } from "./visit.js";

export const STATUS = "int32_t";
export const FAILED = 0;
export const OK = 1;

/** koffi's general `decode` takes five times as long. */
const QUICK_READERS = new Map<CType, (address: Address) => unknown>([
  ["double", decode.double],
  ["float", decode.float],
  ["int32_t", decode.int32],
  ["uint32_t", decode.uint32],
  ["uint8_t", decode.uint8],
]);

export interface Argument {
  readonly param: Param;
  /** Where it starts among the C arguments. A callback takes three. */
  readonly at: number;
  readonly callback: CallbackType | undefined;
  readonly codec: Codec | undefined;
}

/** Gives the function, the user pointer and the release hook that stand for a callback of the host. */
export type Lend = (callback: Callback, type: CallbackType) => [Address, Address, Address];

export class Convention {
  readonly type: TypeObject;
  /** The receiver too. */
  readonly args: readonly Argument[];
  private readonly result: Codec | undefined;
  private readonly resultAt: number;
  private readonly resultBytes: number;
  private readonly readResult: (address: Address) => unknown;

  /** A callback's first argument is its user pointer, which is the caller's to fill in. */
  private constructor(
    params: readonly Param[],
    private readonly resultType: Type | undefined,
    types: CType[],
  ) {
    this.args = params.map((param) => {
      const callback = callbackOf(param.type);
      const codec = callback ? undefined : paramCodec(param);
      const at = types.length;
      types.push(...(codec ? [codec.type] : [POINTER, POINTER, POINTER]));
      return { param, at, callback, codec };
    });
    const result = resultType && codecOf(resultType);
    this.result = result;
    this.resultAt = types.length;
    this.resultBytes = result ? sizeOf(result.type) : 0;
    this.readResult = QUICK_READERS.get(result?.type ?? "") ?? ((address) => decode(address, result?.type as CType));
    this.type = signature(STATUS, result ? [...types, POINTER] : types);
  }

  static ofFunction({ self, params, result }: Fn): Convention {
    return new Convention(self ? [{ name: "self", type: self }, ...params] : params, result, []);
  }

  static ofCallback({ params, result }: CallbackType): Convention {
    return new Convention(params, result, [POINTER]);
  }

  /** Calls C with the host's values. `raw` holds whatever comes before them. */
  call(
    code: CFunction,
    raw: unknown[],
    values: readonly unknown[],
    visit: Visit,
    side: HandleSide,
    lend?: Lend,
  ): unknown {
    const { args, result } = this;
    for (let index = 0; index < args.length; index++) {
      const { param, codec, callback } = args[index] as Argument;
      const value = values[index];
      try {
        if (codec) raw.push(codec.toC(value, side));
        else raw.push(...(((value && lend?.(value as Callback, callback as CallbackType)) || [0, 0, 0]) as Address[]));
      } catch (error) {
        throw aboutArgument(param, error);
      }
    }
    const out = result ? scratch.zeroed(this.resultBytes) : 0;
    if (result) raw.push(out);
    if (code(...raw) !== OK) throw visit.failure();
    if (!result) return undefined;
    const found = this.readResult(out);
    if (found === 0 && this.resultType === SUBSCRIPTION) return undefined;
    try {
      return result.fromC(found, side);
    } catch (error) {
      throw about((path) => `the plugin's result${path}`, error);
    }
  }

  /** One argument of a call from C. */
  read({ param, codec, at }: Argument, raw: readonly unknown[], side: HandleSide): unknown {
    try {
      return codec?.fromC(raw[at], side);
    } catch (error) {
      throw aboutArgument(param, error);
    }
  }

  /** Ends a call from C, which may have passed NULL for a result that it does not want. */
  answer(value: unknown, raw: readonly unknown[], side: HandleSide): void {
    const { result } = this;
    const out = raw[this.resultAt] as Address;
    try {
      if (result && out) encode(out, result.type, result.toC(value, side));
    } catch (error) {
      throw about((path) => `the result${path}`, error);
    }
  }
}

export function aboutArgument(param: Param, error: unknown): unknown {
  return about((path) => `argument "${snakeCase(param.name)}${path}"`, error);
}
