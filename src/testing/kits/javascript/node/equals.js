// Node's kinds of equality.
import { equal, keysOf, pairOff } from "../equality.js";
import { handleId, isObject } from "../host.js";

// biome-ignore lint/suspicious/noDoubleEquals: that is what it tests
export const isLooselySame = (a, b) => a == b || (Number.isNaN(a) && Number.isNaN(b));

function byLastIndex(a, b) {
  return a instanceof RegExp && b instanceof RegExp && a.lastIndex !== b.lastIndex ? false : undefined;
}

export const isDeepEqual = (a, b) => equal(a, b, { first: byLastIndex, same: isLooselySame, skipsSymbols: true });
export const isDeepStrictEqual = (a, b) => equal(a, b, { first: byLastIndex, prototypes: true });

/** Whether `actual` has all that `expected` has. The items of an array keep their order, and may have others between. */
export function isPartlyEqual(actual, expected, parents = []) {
  if (!isObject(actual) || !isObject(expected) || handleId(expected) || parents.includes(expected)) {
    return isDeepStrictEqual(actual, expected);
  }
  const inner = (a, b) => isPartlyEqual(a, b, [...parents, expected]);
  const [tag, wanted] = [actual, expected].map((value) => Object.prototype.toString.call(value));
  if (tag !== wanted && !handleId(actual)) return false;
  if (expected instanceof Set || expected instanceof Map) {
    return pairOff([...expected], [...actual], (b, a) => inner(a, b));
  }
  if (Array.isArray(expected)) {
    let found = 0;
    for (const item of actual) if (found < expected.length && inner(item, expected[found])) found++;
    return found === expected.length;
  }
  if (wanted !== "[object Object]") return isDeepStrictEqual(actual, expected);
  return keysOf(expected).every((key) => key in actual && inner(actual[key], expected[key]));
}
