// Puts a spy in the place of a member.
import { handleId, refuse } from "./host.js";

/**
 * `part` is "value", "get" or "set". `make` is given the function that is there, and one that puts it back.
 * It gives the function to take its place.
 */
export function patch(object, key, part, make) {
  if (Object(object) !== object) throw new TypeError(`cannot spy on a member of ${String(object)}`);
  let holder = object;
  while (holder && !Object.hasOwn(holder, key)) holder = Object.getPrototypeOf(holder);
  if (!holder) throw new TypeError(`cannot spy on ${String(key)}: the object has no such member`);
  const before = Object.getOwnPropertyDescriptor(holder, key);
  const isFixed = holder === object && !before.configurable && !before.writable;
  if (isFixed || handleId(object) || object[Symbol.toStringTag] === "Module") {
    refuse(`cannot spy on ${String(key)}: it cannot be replaced. For the engine's functions, use testing.calls.`);
  }

  const original = part === "value" ? object[key] : (before[part] ?? (part === "get" ? () => before.value : () => {}));
  if (typeof original !== "function") throw new TypeError(`cannot spy on ${String(key)}: it is no function`);
  const restore = () => (holder === object ? Object.defineProperty(object, key, before) : delete object[key]);
  const spy = make(original, restore);
  const kept = part === "value" ? { writable: true } : { get: before.get, set: before.set };
  const configurable = holder !== object || before.configurable;
  Object.defineProperty(object, key, { enumerable: before.enumerable, configurable, ...kept, [part]: spy });
  return spy;
}
