// The comparisons, for TypeScript tests.
import type { Data } from "../host/data.js";
import { compare } from "./compare.js";
import { TEST_DEFAULTS } from "./defaults.js";

/** Throws, and shows the difference, unless the two are the same plain data. */
export function assertEqual(actual: unknown, expected: unknown, message?: string): void {
  assertNear(actual, expected, 0, message);
}

/** As `assertEqual`, but the numbers in them may differ by `tolerance`. */
export function assertNear(
  actual: unknown,
  expected: unknown,
  tolerance: number = TEST_DEFAULTS.tolerance,
  message?: string,
): void {
  compare(asData(actual), asData(expected), { tolerance, message });
}

/** A Map or a Date has no keys of its own, and would pass for any other. */
function asData(value: unknown, parents: readonly unknown[] = []): Data {
  if (value === undefined || value === null) return null;
  if (value instanceof Uint8Array || !["object", "function", "symbol"].includes(typeof value)) return value as Data;
  if (parents.includes(value)) throw new TypeError("Only plain data can be compared, and this holds itself");
  const inner = (item: unknown): Data => asData(item, [...parents, value]);
  if (Array.isArray(value)) return Array.from(value, inner);
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (kind !== "Object") throw new TypeError(`Only plain data can be compared, not a ${kind}`);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]));
}
