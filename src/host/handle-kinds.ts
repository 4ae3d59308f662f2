// Tells which of the handles that extend a declared one an implementation's object is.
import type { HandleType } from "../spec/model.js";
import { hostName } from "../spec/names.js";

interface Kind {
  readonly type: HandleType;
  /** The names of its own members. */
  readonly members: readonly string[];
  /** The implementation's word, which is final. */
  readonly test: ((object: object) => unknown) | undefined;
}

export class HandleKinds {
  /** By the type that they extend. */
  private readonly extensions = new Map<HandleType, Kind[]>();

  /** `given` is what the implementation has under the type's name: a class, an arrow function that tests, or nothing. */
  add(type: HandleType, given: unknown): void {
    if (!type.base) return;
    if (given !== undefined && typeof given !== "function") {
      throw new TypeError(`The implementation's ${type.name} must be its class, or an arrow function that tells one.`);
    }
    const kind = { type, members: [...new Set(type.members.map(hostName))], test: given && testOf(given) };
    this.extensions.set(type.base, [...(this.extensions.get(type.base) ?? []), kind]);
  }

  /** The most derived type that the object shows itself to be. */
  narrow(object: object, type: HandleType): HandleType {
    const kinds = this.extensions.get(type);
    if (!kinds) return type;
    const possible = kinds.filter(({ test, members }) => !test && members.every((name) => name in object));
    const told = kinds.find(({ test }) => test?.(object)) ?? possible.find((kind) => hasClass(object, kind.type.name));
    if (told) return this.narrow(object, told.type);

    // Only its members are left to go by. One kind must account for all that the others would, and for more.
    const fits = possible.map((kind) => this.narrow(object, kind.type)).map((one) => [one, added(one, type)] as const);
    const shown = new Set(fits.flatMap(([, names]) => [...names]));
    const best = fits.filter(([, names]) => names.size === shown.size);
    return shown.size > 0 && best.length === 1 ? (best[0]?.[0] as HandleType) : type;
  }
}

// biome-ignore lint/complexity/noBannedTypes: a class or a plain function
function testOf(given: Function): (object: object) => unknown {
  return given.prototype ? (object) => object instanceof given : (object) => given(object);
}

function hasClass(object: object, name: string): boolean {
  const prototype = Object.getPrototypeOf(object);
  return prototype !== null && (prototype.constructor?.name === name || hasClass(prototype, name));
}

/** The names of the members that `type` has and its ancestor lacks. */
function added(type: HandleType, ancestor: HandleType): Set<string> {
  if (type === ancestor) return new Set();
  return new Set([...type.members.map(hostName), ...added(type.base as HandleType, ancestor)]);
}
