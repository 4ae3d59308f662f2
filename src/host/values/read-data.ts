// Copies `data` out of a script.
import { WIDE_INTEGER_RANGES } from "../../spec/model.js";
import { setKey } from "../data.js";
import { HOST_LIMITS } from "../limits.js";
import { BadValue, describe, mismatch, within } from "./bad-value.js";
import { type Budget, tooDeep } from "./budget.js";
import type { Reader, Value, Values } from "./values.js";

const EXPECTED = "data (null, a boolean, a number, a string, bytes, a list or a map)";

/** `readHandle` lets handles through as well. */
export function dataReader(values: Values, budget: Budget, readHandle?: Reader): Reader {
  function read(value: Value, parents: number[] | undefined): unknown {
    const kind = values.kind(value);
    budget.spend(0);
    switch (kind) {
      case "absent":
        return null;
      case "boolean":
        return values.boolean(value);
      case "number":
        return plainNumber(values.number(value) as number | bigint);
      case "string":
      case "bytes": {
        const sized = (kind === "string" ? values.string(value) : values.bytes(value)) as string | Uint8Array;
        budget.left -= sized.length;
        if (budget.left < 0) budget.spend(0);
        return sized;
      }
      case "list":
      case "map": {
        const [identity, chain] = [values.identity(value), parents ?? []];
        if (chain.includes(identity)) throw new BadValue("holds itself: data cannot have a cycle", "range");
        if (chain.push(identity) > HOST_LIMITS.dataDepth) throw tooDeep();
        const copy = kind === "list" ? readList(value, chain) : readMap(value, chain);
        chain.pop();
        return copy;
      }
      case "handle":
        if (readHandle) return readHandle(value);
        throw mismatch(EXPECTED, "a handle", " Pass something that names it, such as its id.");
      default:
        throw mismatch(EXPECTED, describe(values, value));
    }
  }

  function readList(value: Value, parents: number[]): unknown[] {
    const list: unknown[] = [];
    values.list(value, (item) => {
      try {
        list.push(read(item, parents));
      } catch (error) {
        throw within(`[${list.length + values.firstIndex}]`, error);
      }
    });
    return list;
  }

  function readMap(value: Value, parents: number[]): Record<string, unknown> {
    const map: Record<string, unknown> = {};
    values.map(value, (key, item) => {
      budget.left -= key.length;
      try {
        setKey(map, key, read(item, parents));
      } catch (error) {
        throw within(`.${key}`, error);
      }
    });
    return map;
  }

  return (value) => read(value, undefined);
}

export function plainNumber(number: number | bigint): number | bigint {
  if (typeof number === "number") return number;
  const [min, max] = WIDE_INTEGER_RANGES.i64;
  if (number < min || number > max) throw mismatch("a number that fits i64", "a larger one", "", "range");
  return Number.isSafeInteger(Number(number)) ? Number(number) : number;
}
