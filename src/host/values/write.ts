// The rules for values on their way into a script. Implementations are checked like scripts are.
import type { HandleType, Param, StructType, Type } from "../../spec/model.js";
import { INTEGER_RANGES, WIDE_INTEGER_RANGES } from "../../spec/model.js";
import { hostName } from "../../spec/names.js";
import { typeName } from "../../spec/types.js";
import type { HandleHolder } from "../handle-entry.js";
import type { Handles } from "../handles.js";
import { HOST_LIMITS } from "../limits.js";
import { describeHost, invalidText, mismatch, within } from "./bad-value.js";
import { tooDeep } from "./budget.js";
import { entriesOf, isList, isPlainObject, itemsOf } from "./collections.js";
import { FlagSet } from "./flags.js";
import { plainNumber } from "./read-data.js";
import type { Value, Values, Writer } from "./values.js";

export class Writers {
  private readonly structs = new Map<StructType, Writer>();

  constructor(
    private readonly values: Values,
    private readonly handles: Handles,
    private readonly holder: HandleHolder,
  ) {}

  ofParam(param: Param): Writer {
    const write = this.of(param.type);
    return param.default === undefined ? write : (value) => write(value ?? param.default);
  }

  of(type: Type): Writer {
    const { values } = this;
    const refuse = (value: unknown): never => {
      throw mismatch(typeName(type), describeHost(value));
    };
    switch (type.kind) {
      case "bool":
        return (value) => (typeof value === "boolean" ? values.newBoolean(value) : refuse(value));
      case "f64":
        return (value) => (typeof value === "number" ? values.newFloat(value) : refuse(value));
      case "f32":
        return (value) => (typeof value === "number" ? values.newFloat(Math.fround(value)) : refuse(value));
      case "i64":
      case "u64": {
        const [min, max] = WIDE_INTEGER_RANGES[type.kind];
        return (value) => {
          const whole = Number.isSafeInteger(value) ? BigInt(value as number) : value;
          const fits = typeof whole === "bigint" && whole >= min && whole <= max;
          return fits ? values.newWideInteger(whole) : refuse(value);
        };
      }
      case "string":
        return (value) => (typeof value === "string" ? values.newString(validText(value)) : refuse(value));
      case "bytes":
        return (value) => (value instanceof Uint8Array ? values.newBytes(value) : refuse(value));
      case "data":
      case "any":
        return (value) => this.writeData(value, 0, type.kind === "any");
      case "optional": {
        const write = this.of(type.inner);
        return (value) => (value === undefined || value === null ? values.newAbsent() : write(value));
      }
      case "list": {
        const write = this.of(type.element);
        return (value) => (isList(value) ? this.writeList(value, write) : refuse(value));
      }
      case "array": {
        const write = this.of(type.element);
        return (value) => this.writeList(itemsOf(type, value), write);
      }
      case "map": {
        const write = this.of(type.element);
        return (value) => {
          const [keys, items] = entriesOf(type, value);
          return values.newMap(keys.map(validText), (index) => {
            try {
              return write(items[index]);
            } catch (error) {
              throw within(`.${keys[index]}`, error);
            }
          });
        };
      }
      case "flags": {
        const flags = new FlagSet(type);
        return (value) => {
          const names = flags.names(flags.bitsOfHostValue(value));
          return values.newList(names.length, (index) => values.newString(names[index] as string));
        };
      }
      case "enum": {
        const names = new Set<unknown>(type.values.map(({ name }) => name));
        return (value) => (names.has(value) ? values.newString(value as string) : refuse(value));
      }
      case "struct":
        return this.structs.get(type) ?? this.ofStruct(type);
      case "handle": {
        const resolved = this.handles.resolve(type);
        return (value) => (Object(value) === value ? this.writeHandle(value as object, resolved) : refuse(value));
      }
      case "callback":
        return refuse;
      default: {
        const [min, max] = INTEGER_RANGES[type.kind];
        return (value) =>
          typeof value === "number" && Number.isInteger(value) && value >= min && value <= max
            ? values.newInteger(value + 0)
            : refuse(value);
      }
    }
  }

  private ofStruct(type: StructType): Writer {
    const { values } = this;
    const keys = type.fields.map((field) => values.spell(field));
    const names = type.fields.map(hostName);
    const write: Writer = (value) => {
      if (typeof value !== "object" || value === null) throw mismatch(type.name, describeHost(value));
      return values.newStruct(type, keys, (index) => {
        try {
          return (writers[index] as Writer)((value as Record<string, unknown>)[names[index] as string]);
        } catch (error) {
          throw within(`.${names[index]}`, error);
        }
      });
    };
    this.structs.set(type, write); // before its fields, which may lead back to it through a list
    const writers = type.fields.map((field) => this.ofParam(field));
    return write;
  }

  private writeList(list: ArrayLike<unknown>, write: Writer): Value {
    return this.values.newList(list.length, (index) => {
      try {
        return write(list[index]);
      } catch (error) {
        throw within(`[${index}]`, error);
      }
    });
  }

  private writeHandle(object: object, type: HandleType): Value {
    const entry = this.handles.give(object, type, this.holder);
    return this.values.newHandle(entry.id, entry.type as HandleType, entry.live);
  }

  private writeData(value: unknown, depth: number, withHandles: boolean): Value {
    const { values } = this;
    if (typeof value === "number") {
      return Number.isSafeInteger(value) && !Object.is(value, -0) ? values.newInteger(value) : values.newFloat(value);
    }
    if (typeof value === "string") return values.newString(validText(value));
    if (typeof value === "boolean") return values.newBoolean(value);
    if (value === null || value === undefined) return values.newAbsent();
    if (typeof value === "bigint") {
      const plain = plainNumber(value);
      return typeof plain === "number" ? values.newInteger(plain) : values.newWideInteger(plain);
    }
    if (value instanceof Uint8Array) return values.newBytes(value);
    if (depth >= HOST_LIMITS.dataDepth) throw tooDeep();
    if (isList(value)) return this.writeList(value, (item) => this.writeData(item, depth + 1, withHandles));

    const type = withHandles ? this.handles.typeOf(value) : undefined;
    if (type) return this.writeHandle(value, type);
    if (!isPlainObject(value)) throw mismatch("data", describeHost(value));
    const keys = Object.keys(value);
    return values.newMap(keys, (index) => {
      const key = keys[index] as string;
      try {
        return this.writeData(value[key], depth + 1, withHandles);
      } catch (error) {
        throw within(`.${key}`, error);
      }
    });
  }
}

function validText(text: string): string {
  if (!text.isWellFormed()) throw invalidText();
  return text;
}
