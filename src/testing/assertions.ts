// The comparisons, for TypeScript tests.
import type { Data } from "../host/data.js";
import { compare } from "./compare.js";
import { TEST_DEFAULTS } from "./defaults.js";
import { show } from "./show.js";

/** Throws, and shows the difference, unless the two hold the same. They may hold sets, maps, dates and typed arrays. */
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

/** A Map or a Date has no keys of its own, and would pass for any other. So it is put under the name of its kind. */
function asData(value: unknown, parents: readonly unknown[] = []): Data {
  if (value === undefined || value === null) return null;
  if (value instanceof Uint8Array || !["object", "function", "symbol"].includes(typeof value)) return value as Data;
  if (parents.includes(value)) throw new TypeError("Only plain data can be compared, and this holds itself");
  const inner = (item: unknown): Data => asData(item, [...parents, value]);
  if (Array.isArray(value)) return Array.from(value, inner);
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  const marked = (content: Data): Data => ({ [`<${kind}>`]: content });
  if (value instanceof Date) return marked(value.toJSON() ?? "Invalid Date");
  if (value instanceof Set || value instanceof Map) return marked(inOrder([...value].map(inner)));
  if (ArrayBuffer.isView(value) && "length" in value) return marked(Array.from(value as Float64Array));
  if (kind !== "Object") throw new TypeError(`Only plain data can be compared, not a ${kind}`);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]));
}

/** Equal members give equal text, whatever order they were added in. */
function inOrder(members: readonly Data[]): Data[] {
  const shown = members.map((member) => ({ member, text: show(member) }));
  return shown.sort((a, b) => (a.text < b.text ? -1 : Number(a.text > b.text))).map(({ member }) => member);
}
