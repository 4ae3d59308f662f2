// Equality in depth. Vitest, Node and engine.testing each have their rules, and share the walk.
import { contentsOf, handleId, isObject } from "./host.js";

const { propertyIsEnumerable: isEnumerable, toString: tagOf } = Object.prototype;
const BOXES = [Number, String, Boolean, BigInt, Symbol];
/** What these hold cannot be seen. */
const OPAQUE = [WeakMap, WeakSet, WeakRef, Promise];

/**
 * The rules, all optional:
 * - `same(a, b)` compares where one is no object. The default is `Object.is`.
 * - `first(a, b, inner)` is asked before all else, and gives `undefined` to pass.
 * - `prototypes` must be the same if it is true. With "of classes", having none counts as being plain.
 * - `skipsUndefined`: a property that holds `undefined` counts as missing. `skipsSymbols`: so does one under a symbol.
 * - `iterates`: other iterables are compared by what they give too.
 * - `causeIfExpected`: an error's cause counts only if `expected` has one.
 */
export function equal(actual, expected, rules) {
  const { same = Object.is, first } = rules;
  const [lefts, rights] = [[], []];

  function inner(a, b) {
    const verdict = first?.(a, b, inner);
    if (verdict !== undefined) return verdict;
    if (!isObject(a) || !isObject(b)) return !isObject(a) && !isObject(b) && same(a, b);
    if (a === b) return true;
    if (lefts.some((left, depth) => left === a && rights[depth] === b)) return true;
    lefts.push(a);
    rights.push(b);
    const isEqual = sameObjects(a, b, rules, inner);
    lefts.pop();
    rights.pop();
    return isEqual;
  }
  return inner(actual, expected);
}

function sameObjects(a, b, rules, inner) {
  // A handle cannot take properties, which spares all other objects the call.
  if (!Object.isExtensible(a) || !Object.isExtensible(b)) {
    if (handleId(a) || handleId(b)) return handleId(a) === handleId(b);
  }
  const missing = rules.prototypes === true ? null : Object.prototype;
  const [left, right] = [Object.getPrototypeOf(a) ?? missing, Object.getPrototypeOf(b) ?? missing];
  if ((rules.prototypes && left !== right) || tagOf.call(a) !== tagOf.call(b)) return false;
  if (Array.isArray(a)) return a.length === b.length && sameProperties(a, b, rules, inner);
  const isPlain = left === Object.prototype && right === left && !(Symbol.iterator in a);
  if (!isPlain && !sameContents(a, b, rules, inner)) return false;
  return sameProperties(a, b, rules, inner);
}

/** What a built-in kind holds beside its properties. */
function sameContents(a, b, rules, inner) {
  const either = (kind) => a instanceof kind || b instanceof kind;
  const both = (kind) => a instanceof kind && b instanceof kind;
  if (OPAQUE.some(either)) return false;
  const iterates = rules.iterates && Symbol.iterator in a && Symbol.iterator in b;
  if (iterates && a.constructor !== b.constructor) return false;
  if (contentsOf(a) || contentsOf(b)) return inner(contentsOf(a), contentsOf(b));
  if (either(Date)) return both(Date) && Object.is(a.getTime(), b.getTime());
  if (either(RegExp)) return both(RegExp) && a.source === b.source && a.flags === b.flags;
  if (either(Set)) return both(Set) && sameSets(a, b, inner);
  if (either(Map)) return both(Map) && sameEntries(a, b, inner);
  if (either(Error)) return both(Error) && sameErrors(a, b, rules, inner);
  if (either(ArrayBuffer) || either(SharedArrayBuffer) || either(DataView)) return sameItems(bytes(a), bytes(b), inner);
  if (ArrayBuffer.isView(a)) return sameItems(a, b, inner);
  const box = BOXES.find(either);
  if (box) return both(box) && Object.is(a.valueOf(), b.valueOf());
  return !iterates || sameItems([...a], [...b], inner);
}

export function bytes(value) {
  return value instanceof DataView
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value);
}

function sameItems(a, b, inner) {
  return a.length === b.length && a.every((item, index) => inner(item, b[index]));
}

function sameErrors(a, b, rules, inner) {
  const causeCounts = !rules.causeIfExpected || b.cause !== undefined;
  return (
    a.name === b.name &&
    a.message === b.message &&
    (!causeCounts || inner(a.cause, b.cause)) &&
    inner(a.errors, b.errors)
  );
}

function sameSets(a, b, inner) {
  const only = (one, other) => [...one].filter((item) => !other.has(item));
  return a.size === b.size && pairOff(only(a, b), only(b, a), inner);
}

function sameEntries(a, b, inner) {
  if (a.size !== b.size) return false;
  const shared = new Set([...a.keys()].filter((key) => b.has(key) && inner(a.get(key), b.get(key))));
  const rest = (map) => [...map].filter(([key]) => !shared.has(key));
  return pairOff(rest(a), rest(b), inner);
}

/** Whether each of `lefts` has a match of its own among `rights`, which loses those. */
export function pairOff(lefts, rights, matches) {
  return lefts.every((left) => {
    const index = rights.findIndex((right) => matches(left, right));
    return index >= 0 && rights.splice(index, 1);
  });
}

function sameProperties(a, b, rules, inner) {
  const [lefts, rights] = [keysOf(a, rules), keysOf(b, rules)];
  if (lefts.length !== rights.length) return false;
  for (const key of lefts) {
    if (!isEnumerable.call(b, key) || (rules.skipsUndefined && b[key] === undefined)) return false;
    if (!inner(a[key], b[key])) return false;
  }
  return true;
}

/** The own enumerable ones, but not the indexes of a typed array. */
export function keysOf(object, { skipsUndefined, skipsSymbols } = {}) {
  let keys = Object.keys(object);
  if (ArrayBuffer.isView(object)) keys = keys.slice(object.length);
  for (const symbol of skipsSymbols ? [] : Object.getOwnPropertySymbols(object)) {
    if (isEnumerable.call(object, symbol)) keys.push(symbol);
  }
  return skipsUndefined ? keys.filter((key) => object[key] !== undefined) : keys;
}
