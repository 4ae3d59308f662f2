// Values between the host's form and the form in which koffi takes and gives their C types.
import { describeHost, mismatch, within } from "../../src/host/values/bad-value.js";
import { FlagSet } from "../../src/host/values/flags.js";
import type { EnumType, FlagsType, Param, StructType, Type } from "../../src/spec/model.js";
import { INTEGER_RANGES, WIDE_INTEGER_RANGES } from "../../src/spec/model.js";
import { hostName } from "../../src/spec/names.js";
import { typeName } from "../../src/spec/types.js";
import type { Codec, HandleSide } from "./codec.js";
import { arrayCodec, listCodec, mapCodec } from "./collections.js";
import { DATA, dataFromC, dataToC } from "./data.js";
import { decode, encode, POINTER, sizeOf, struct } from "./runtime.js";
import { scratch } from "./scratch.js";
import { bytesFromC, SPAN, spanToC, stringFromC } from "./spans.js";

const codecs = new WeakMap<Type, Codec>();

export function codecOf(type: Type): Codec {
  if (!codecs.has(type)) codecs.set(type, makeCodec(type));
  return codecs.get(type) as Codec;
}

/** C has no defaults, so one that the host left out is filled in on the way. */
export function paramCodec(param: Param): Codec {
  const codec = codecOf(param.type);
  if (param.default === undefined) return codec;
  return { ...codec, toC: (value, side) => codec.toC(value ?? param.default, side) };
}

function makeCodec(type: Type): Codec {
  const refuse = (value: unknown): never => {
    throw mismatch(typeName(type), describeHost(value));
  };
  const same = (raw: unknown): unknown => raw;
  switch (type.kind) {
    case "bool":
      return {
        type: "uint8_t",
        toC: (value) => (typeof value === "boolean" ? Number(value) : refuse(value)),
        fromC: (raw) => raw !== 0,
      };
    case "f32":
    case "f64":
      return {
        type: type.kind === "f32" ? "float" : "double",
        toC: (value) => (typeof value === "number" ? value : refuse(value)),
        fromC: same,
      };
    case "i64":
    case "u64": {
      const [min, max] = WIDE_INTEGER_RANGES[type.kind];
      const toC = (value: unknown): bigint => {
        const whole = Number.isSafeInteger(value) ? BigInt(value as number) : value;
        return typeof whole === "bigint" && whole >= min && whole <= max ? whole : refuse(value);
      };
      // koffi gives a callback's u64 as if it were signed.
      const exact = type.kind === "u64" ? BigInt.asUintN : BigInt.asIntN;
      return { type: integerType(type.kind), toC, fromC: (raw) => exact(64, BigInt(raw)) };
    }
    case "string":
      return {
        type: SPAN,
        toC: (value) => spanToC(typeof value === "string" ? value : refuse(value)),
        fromC: stringFromC,
      };
    case "bytes":
      return {
        type: SPAN,
        toC: (value) => spanToC(value instanceof Uint8Array ? value : refuse(value)),
        fromC: bytesFromC,
      };
    case "data":
      return { type: DATA, toC: (value) => dataToC(value), fromC: (raw) => dataFromC(raw) };
    case "handle":
      return {
        type: POINTER,
        toC: (value, side) => (Object(value) === value ? side.toC(value as object, type) : refuse(value)),
        fromC(raw, side) {
          if (!raw) throw mismatch(type.name, "NULL");
          return side.fromC(raw, type);
        },
      };
    case "optional":
      return optionalCodec(type.inner);
    case "list":
      return listCodec(type, codecOf(type.element));
    case "array":
      return arrayCodec(type, codecOf(type.element));
    case "map":
      return mapCodec(type, codecOf(type.element));
    case "flags":
      return flagsCodec(type);
    case "enum":
      return enumCodec(type);
    case "struct":
      return structCodec(type);
    case "any":
    case "callback":
      throw new Error(`${typeName(type)} has no C form`);
    default: {
      const [min, max] = INTEGER_RANGES[type.kind];
      const fits = (value: unknown): boolean =>
        Number.isInteger(value) && (value as number) >= min && (value as number) <= max;
      return { type: integerType(type.kind), toC: (value) => (fits(value) ? value : refuse(value)), fromC: same };
    }
  }
}

const integerType = (kind: string): string => `${kind.startsWith("u") ? "u" : ""}int${kind.slice(1)}_t`;

function optionalCodec(inner: Type): Codec {
  const codec = codecOf(inner);
  const isHandle = inner.kind === "handle";
  return {
    type: POINTER,
    toC(value, side) {
      if (value === undefined || value === null) return 0;
      const raw = codec.toC(value, side);
      if (isHandle) return raw;
      const address = scratch.zeroed(sizeOf(codec.type));
      encode(address, codec.type, raw);
      return address;
    },
    fromC: (raw, side) => (raw ? codec.fromC(isHandle ? raw : decode(raw, codec.type), side) : undefined),
  };
}

function flagsCodec(type: FlagsType): Codec {
  const flags = new FlagSet(type);
  return {
    type: "uint32_t",
    toC: (value) => flags.bitsOfHostValue(value),
    fromC: (raw) => flags.names(flags.bitsOfNumber(raw)),
  };
}

function enumCodec(type: EnumType): Codec {
  const numbers = new Map<unknown, number>(type.values.map(({ name, value }) => [name, value]));
  const names = new Map<unknown, string>(type.values.map(({ name, value }) => [value, name]));
  const refuse = (value: unknown): never => {
    throw mismatch(`a value of ${type.name}`, describeHost(value), "", "range");
  };
  return {
    type: "int32_t",
    toC: (value) => numbers.get(value) ?? refuse(value),
    fromC: (raw) => names.get(raw) ?? refuse(raw),
  };
}

function structCodec(type: StructType): Codec {
  const fields = type.fields.map((field) => ({ name: hostName(field), codec: paramCodec(field) }));
  const convert = (direction: "toC" | "fromC") => (value: unknown, side: HandleSide) => {
    if (typeof value !== "object" || value === null) throw mismatch(type.name, describeHost(value));
    const converted: Record<string, unknown> = {};
    for (const { name, codec } of fields) {
      try {
        converted[name] = codec[direction]((value as Record<string, unknown>)[name], side);
      } catch (error) {
        throw within(`.${name}`, error);
      }
    }
    return converted;
  };
  const layout = struct(Object.fromEntries(fields.map(({ name, codec }) => [name, codec.type])));
  return { type: layout, toC: convert("toC"), fromC: convert("fromC") };
}
