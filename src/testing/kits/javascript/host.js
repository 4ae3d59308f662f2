// What the kit has from outside the sandbox. The bridge's test-kit/kit.ts says what each of its functions does.
import { testing, trestleRunner } from "engine";

export const { handleId, hasJobs, here, lineOf, markBody, replace, report, unawaited } = import.meta;
export const { declare, difference, note } = trestleRunner;
export const { skip } = testing;

/** Taken before a test can fake them. */
export const real = { setTimeout, clearTimeout, Date, now: performance.now };

/** Points an error that is made later at a place from `here`. */
export function placed(error, place) {
  if (place && error instanceof Error) error.stack = place;
  return error;
}

/** Fails the test even if the error is caught, as `toThrow` or `it.fails` would. */
export function refuse(message) {
  const error = new Error(message);
  report(error, "", "");
  throw error;
}

export function unsupported(name, advice = "") {
  refuse(`${name} is not supported under trestle test.${advice && ` ${advice}`}`);
}

/** What the language, a comparison or a formatter may look for in any object. */
const PROBED = ["then", "toJSON", "asymmetricMatch"];

/** Makes it an error to read a member that the object lacks, so that none passes for a check that was made. */
export function closed(object, title, adviceFor = () => "") {
  return new Proxy(object, {
    get(target, key, receiver) {
      if (key in target || typeof key === "symbol" || PROBED.includes(key)) return Reflect.get(target, key, receiver);
      return unsupported(`${title}.${key}`, adviceFor(key));
    },
  });
}

export const isObject = (value) => typeof value === "object" && value !== null;

const CONTENTS = Symbol.for("trestle.contents");

/** What a URL, an event or another object of the web's globals holds, since it is in no property. */
export function contentsOf(object) {
  const read = Object.getPrototypeOf(object)?.[CONTENTS];
  return read && !Object.hasOwn(object, "constructor") ? read.call(object) : undefined;
}

export const isThenable = (value) => Object(value) === value && typeof value.then === "function";
