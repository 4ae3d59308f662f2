// expect.any and its kin, which stand for many values inside an expected one.
import { keysOf } from "../equality.js";
import { SHOWN_AS, show } from "../show.js";
import { equals } from "./equals.js";
import { isClose, need } from "./matchers.js";

const PRIMITIVES = new Map([String, Number, Boolean, BigInt, Symbol, Function].map((kind) => [kind, kind.name]));
const isText = (value) => typeof value === "string" || value instanceof String;

/** Each checks its arguments, and gives the test of a value. */
export const ASYMMETRIC = {
  anything: () => (value) => value !== null && value !== undefined,
  any(kind) {
    need(typeof kind === "function", "expect.any takes a class", kind);
    if (kind === Object) return (value) => typeof value === "object";
    const type = PRIMITIVES.get(kind)?.toLowerCase();
    return (value) => type === typeof value || value instanceof kind;
  },
  objectContaining(part) {
    need(typeof part === "object", "expect.objectContaining takes an object", part);
    return (value) => keysOf(part).every((key) => value && key in Object(value) && equals(value[key], part[key]));
  },
  arrayContaining(items) {
    need(Array.isArray(items), "expect.arrayContaining takes an array", items);
    return (value) => items.every((item) => Array.isArray(value) && value.some((each) => equals(each, item)));
  },
  stringContaining(part) {
    need(isText(part), "expect.stringContaining takes a string", part);
    return (value) => isText(value) && value.includes(part);
  },
  stringMatching(pattern) {
    need(isText(pattern) || pattern instanceof RegExp, "expect.stringMatching takes a string or a RegExp", pattern);
    return (value) => isText(value) && new RegExp(pattern).test(value);
  },
  closeTo(number, digits) {
    need(typeof number === "number", "expect.closeTo takes a number", number);
    return (value) => typeof value === "number" && isClose(value, number, digits);
  },
};

export function asymmetric(name, makeTest, isNot) {
  return (...sample) => {
    const test = makeTest(...sample);
    return {
      // These two tell one matcher from another.
      name: isNot ? `not.${name}` : name,
      sample,
      asymmetricMatch: (value) => Boolean(test(value)) !== isNot,
      get [SHOWN_AS]() {
        return `expect.${this.name}(${sample.map(show).join(", ")})`;
      },
    };
  };
}
