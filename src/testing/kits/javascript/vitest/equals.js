// Vitest's three kinds of equality.
import { equal, keysOf } from "../equality.js";
import { contentsOf, handleId, isObject } from "../host.js";

export const isAsymmetric = (value) =>
  isObject(value) && "asymmetricMatch" in value && typeof value.asymmetricMatch === "function";

/** From `expect.addEqualityTesters`. */
export const testers = [];

function byMatcher(a, b) {
  if (isAsymmetric(a) !== isAsymmetric(b))
    return Boolean(isAsymmetric(a) ? a.asymmetricMatch(b) : b.asymmetricMatch(a));
  for (const tester of testers) {
    const verdict = tester.call({ equals }, a, b, testers);
    if (verdict !== undefined) return verdict;
  }
}

const LOOSE = { first: byMatcher, skipsUndefined: true, iterates: true, causeIfExpected: true };
const STRICT = {
  ...LOOSE,
  skipsUndefined: false,
  first: (a, b) => byMatcher(a, b) ?? (isObject(a) && isObject(b) && kindOf(a) !== kindOf(b) ? false : undefined),
};
const kindOf = (object) => Object.getPrototypeOf(object)?.constructor;

export const equals = (a, b) => equal(a, b, LOOSE);
export const strictlyEquals = (a, b) => equal(a, b, STRICT);

/** Whether only its keys are asked for. Any other object must be equal as a whole. */
function isPattern(value) {
  if (!isObject(value) || handleId(value) || isAsymmetric(value) || Symbol.iterator in value) return false;
  return !contentsOf(value) && ![Error, Date, RegExp, ArrayBuffer].some((kind) => value instanceof kind);
}

export function matchesObject(actual, expected) {
  const open = [];
  const first = (a, b, inner) => {
    const verdict = byMatcher(a, b);
    if (verdict !== undefined || !isPattern(b)) return verdict;
    if (open.includes(b)) return equals(a, b);
    open.push(b);
    const matches = keysOf(b).every((key) => isObject(a) && key in a && inner(a[key], b[key]));
    open.pop();
    return matches;
  };
  return equal(actual, expected, { ...LOOSE, first });
}

/** `actual` for a difference: matchers stand for what they match, and with `isPartial` only the keys asked for stay. */
export function seenThrough(actual, expected, isPartial, parents = []) {
  if (isAsymmetric(expected)) return expected.asymmetricMatch(actual) ? expected : actual;
  if (!isObject(actual) || parents.includes(actual)) return actual;
  const inner = (key) => seenThrough(actual[key], expected[key], isPartial, [...parents, actual]);
  if (Array.isArray(actual) && Array.isArray(expected)) return actual.map((_, index) => inner(index));
  if (!isPattern(expected) || !(isPartial || Object.getPrototypeOf(actual) === Object.prototype)) return actual;
  const keys = keysOf(isPartial ? expected : actual).filter((key) => key in actual);
  return Object.fromEntries(keys.map((key) => [key, inner(key)]));
}
