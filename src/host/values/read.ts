// The rules for values on their way out of a script, by declared type.
import { isA } from "../../spec/lineage.js";
import type {
  ArrayType,
  EnumType,
  FlagsType,
  HandleType,
  ListType,
  MapType,
  Param,
  StructType,
  Type,
} from "../../spec/model.js";
import { INTEGER_RANGES, WIDE_INTEGER_RANGES } from "../../spec/model.js";
import { hostName } from "../../spec/names.js";
import { didYouMean } from "../../spec/suggest.js";
import { mayBeAbsent, required, typeName } from "../../spec/types.js";
import { setKey } from "../data.js";
import type { Handles } from "../handles.js";
import { HOST_LIMITS, ITEM_BYTES } from "../limits.js";
import { BadValue, choices, describe, mismatch, quote, within, wrongLength } from "./bad-value.js";
import { Budget, tooDeep } from "./budget.js";
import { absentValue } from "./defaults.js";
import { FlagSet } from "./flags.js";
import { dataReader } from "./read-data.js";
import type { Reader, Value, Values } from "./values.js";

export class Readers {
  private readonly budget = new Budget();
  private readonly named = new Map<Type, Reader>();
  private structDepth = 0;

  constructor(
    private readonly values: Values,
    private readonly handles: Handles,
    /** The meter cannot see the time that copying a large value takes. */
    private readonly onLarge: () => void,
  ) {}

  /** For a whole argument or result. A callback reads as its own `Value`, checked but not retained. */
  of(param: Param): Reader {
    const { budget } = this;
    const read = this.ofParam(param, false);
    if (!["list", "array", "map", "flags", "struct", "data", "any"].includes(required(param.type).kind)) return read;
    return (value) => {
      budget.reset();
      const copy = read(value);
      if (budget.isLarge) this.onLarge();
      return copy;
    };
  }

  /** For `Sandbox.state`: as `any`, but a stale handle reads as absent. */
  readState(value: Value): unknown {
    this.budget.reset();
    return dataReader(this.values, this.budget, this.ofHandle(undefined, true))(value);
  }

  private ofParam(param: Param, inside: boolean): Reader {
    const { values } = this;
    const read = this.ofType(param.type, inside);
    return param.default === undefined ? read : (value) => (values.isAbsent(value) ? absentValue(param) : read(value));
  }

  private ofType(type: Type, inside: boolean): Reader {
    const { values, budget } = this;
    const refuse = (value: Value): never => {
      throw mismatch(type.kind === "callback" ? "a function" : typeName(type), describe(values, value));
    };
    switch (type.kind) {
      case "bool":
        return (value) => values.boolean(value) ?? refuse(value);
      case "f64":
        return (value) => Number(values.number(value) ?? refuse(value));
      case "f32":
        return (value) => Math.fround(Number(values.number(value) ?? refuse(value)));
      case "i64":
      case "u64": {
        const [min, max] = WIDE_INTEGER_RANGES[type.kind];
        const unsign = type.kind === "u64" && values.signedU64;
        return (value) => {
          const number = values.number(value) ?? refuse(value);
          const whole = typeof number === "bigint" || Number.isInteger(number) ? BigInt(number) : undefined;
          if (whole !== undefined && whole >= min && whole <= max) return whole;
          if (unsign && whole !== undefined && whole < 0n && whole >= -(2n ** 63n)) return BigInt.asUintN(64, whole);
          throw notWhole(type, min, max, number);
        };
      }
      case "string":
      case "bytes":
        if (!inside && type.kind === "string") return (value) => values.string(value) ?? refuse(value);
        return (value) => {
          const sized = (type.kind === "string" ? values.string(value) : values.bytes(value)) ?? refuse(value);
          if (inside) budget.spend(sized.length);
          return sized;
        };
      case "data":
        return dataReader(values, budget);
      case "any":
        return dataReader(values, budget, this.ofHandle(undefined));
      case "optional": {
        const read = this.ofType(type.inner, inside);
        return (value) => (values.isAbsent(value) ? undefined : read(value));
      }
      case "callback":
        return (value) => (values.isFunction(value) ? value : refuse(value));
      case "list":
        return this.ofList(type);
      case "array":
        return this.ofArray(type);
      case "map":
        return this.ofMap(type);
      case "flags":
        return this.ofFlags(type);
      case "enum":
        return this.named.get(type) ?? this.ofEnum(type);
      case "struct":
        return this.named.get(type) ?? this.ofStruct(type);
      case "handle":
        return this.ofHandle(type);
      default: {
        const [min, max] = INTEGER_RANGES[type.kind];
        return (value) => {
          const number = values.number(value) ?? refuse(value);
          if (number >= min && number <= max && Number.isInteger(Number(number))) return Number(number) + 0;
          throw notWhole(type, min, max, number);
        };
      }
    }
  }

  private ofList(type: ListType | ArrayType): Reader {
    const { values, budget } = this;
    const read = this.ofType(type.element, true);
    const accept = bulkCheck(type.element);
    return (value) => {
      const numbers = accept && values.numbers?.(value, Math.floor(budget.left / ITEM_BYTES));
      if (numbers && accept?.(numbers)) {
        budget.left -= numbers.length * ITEM_BYTES;
        return numbers;
      }
      const list: unknown[] = [];
      const isList = values.list(value, (item) => {
        try {
          budget.spend(0);
          list.push(read(item));
        } catch (error) {
          throw within(`[${list.length + values.firstIndex}]`, error);
        }
      });
      if (!isList) throw mismatch(typeName(type), describe(values, value));
      return list;
    };
  }

  private ofArray(type: ArrayType): Reader {
    const read = this.ofList(type);
    const item = { name: "item", type: type.element };
    const mayBeShort = this.values.dropsAbsentItems && mayBeAbsent(item);
    return (value) => {
      const items = read(value) as unknown[];
      if (mayBeShort) this.budget.spend(Math.max(type.length - items.length, 0) * ITEM_BYTES);
      while (mayBeShort && items.length < type.length) items.push(absentValue(item));
      if (items.length !== type.length) throw wrongLength(typeName(type), items.length);
      return items;
    };
  }

  private ofMap(type: MapType): Reader {
    const { values, budget } = this;
    const read = this.ofType(type.element, true);
    return (value) => {
      const map: Record<string, unknown> = {};
      const isMap = values.map(value, (key, item) => {
        try {
          budget.spend(key.length);
          setKey(map, key, read(item));
        } catch (error) {
          throw within(`.${key}`, error);
        }
      });
      if (!isMap) throw mismatch(typeName(type), describe(values, value));
      return map;
    };
  }

  private ofFlags(type: FlagsType): Reader {
    const { values, budget } = this;
    const flags = new FlagSet(type);
    return (value) => {
      const number = values.number(value);
      let bits = number === undefined ? 0 : flags.bitsOfNumber(number);
      const add = (item: Value): void => {
        const name = values.string(item);
        if (name === undefined) throw flags.refusal(`a list with ${describe(values, item)}`);
        budget.spend(0);
        bits |= flags.bitsOfName(name);
      };
      if (number !== undefined || values.list(value, add) || values.set?.(value, add)) return flags.names(bits);
      throw flags.refusal(describe(values, value));
    };
  }

  private ofEnum(type: EnumType): Reader {
    const { values } = this;
    // Giving back the spec's own string lets implementations compare and look up by pointer.
    const names = new Map(type.values.map(({ name }) => [name, name]));
    const read: Reader = (value) => {
      const text = values.string(value);
      const name = text === undefined ? undefined : names.get(text);
      if (name !== undefined) return name;
      const hint = text === undefined ? "" : didYouMean(text, names.keys());
      throw mismatch(
        `${type.name} (${choices([...names.keys()])})`,
        describe(values, value),
        hint,
        text === undefined ? "type" : "range",
      );
    };
    this.named.set(type, read);
    return read;
  }

  private ofStruct(type: StructType): Reader {
    const { values, budget } = this;
    const { fields } = type;
    const keys = fields.map((field) => values.spell(field));
    const indexes = new Map(keys.map((key, index) => [key, index]));
    const entries = values.struct?.bind(values) ?? values.map.bind(values);
    // One object literal for each struct keeps its shape the same on every call.
    const literal = fields.map((field, index) => `${JSON.stringify(hostName(field))}: found[${index}]`);
    const make = new Function("found", `return { ${literal.join(", ")} };`) as (found: unknown[]) => object;

    const read: Reader = (value) => {
      const found: unknown[] = new Array(fields.length);
      const visit = (key: string, item: Value): void => {
        const index = indexes.get(key);
        if (index === undefined) {
          throw new BadValue(`has the field ${quote(key)}, which ${type.name} lacks.${didYouMean(key, keys)}`);
        }
        try {
          found[index] = (readers[index] as Reader)(item);
        } catch (error) {
          throw within(`.${key}`, error);
        }
      };
      budget.spend(fields.length * ITEM_BYTES);
      try {
        if (++this.structDepth > HOST_LIMITS.dataDepth) throw tooDeep();
        if (!entries(value, visit)) throw mismatch(type.name, describe(values, value));
      } finally {
        this.structDepth--;
      }
      for (let index = 0; index < fields.length; index++) {
        if (found[index] !== undefined) continue;
        const field = fields[index] as Param;
        if (!mayBeAbsent(field)) throw within(`.${keys[index]}`, mismatch(typeName(field.type), "nothing"));
        found[index] = absentValue(field);
      }
      return make(found);
    };
    this.named.set(type, read); // before its fields, which may lead back to it through a list
    const readers = fields.map((field) => this.ofParam(field, true));
    return read;
  }

  /** With `staleOk`, a stale handle reads as `undefined`. Without a type, any kind will do. */
  ofHandle(declared: HandleType | undefined, staleOk = false, hint = ""): Reader {
    const { values, handles } = this;
    const type = declared && handles.resolve(declared);
    const expected = type?.name ?? "a handle";
    return (value) => {
      const id = values.handle(value);
      if (id === undefined) throw mismatch(expected, describe(values, value), hint);
      const entry = handles.live.get(id) ?? handles.recall?.(id);
      if (entry !== undefined && (entry.type === type || !type || isA(entry.type, type))) return entry.object;
      if (entry) throw mismatch(expected, `a handle of type ${entry.type?.name}`);
      if (staleOk) return undefined;
      throw mismatch(expected, "a stale handle", " What it stood for has ended.", "range");
    };
  }
}

function notWhole(type: Type, min: number | bigint, max: number | bigint, got: number | bigint): BadValue {
  return mismatch(`${type.kind} (a whole number from ${min} to ${max})`, String(got).slice(0, 40), "", "range");
}

/** Checks and rounds a list that was read in bulk. False sends it the slow way, which finds the words. */
function bulkCheck({ kind }: Type): ((numbers: number[]) => boolean) | undefined {
  if (kind === "f64") return () => true;
  if (kind === "f32") {
    return (numbers) => {
      for (let i = 0; i < numbers.length; i++) numbers[i] = Math.fround(numbers[i] as number);
      return true;
    };
  }
  if (!(kind in INTEGER_RANGES)) return undefined;
  const [min, max] = INTEGER_RANGES[kind as keyof typeof INTEGER_RANGES];
  return (numbers) => {
    for (let i = 0; i < numbers.length; i++) {
      const number = numbers[i] as number;
      if (!(number >= min && number <= max && Math.floor(number) === number)) return false;
      if (number === 0) numbers[i] = 0; // not -0
    }
    return true;
  };
}
