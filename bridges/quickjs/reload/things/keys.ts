// The keys under which the host sees what is no ordinary property. A field that would have its usual value is left out.
import { type Item, Thing } from "../../../../src/host/reload/editor.js";

export const PROTOTYPE = Symbol("prototype");
export const IS_CLOSED = Symbol("takes no new properties");
/** The object whose prototype a method means by `super`. */
export const HOME = Symbol("home");
/** That of a variable, a date or a settled promise. */
export const VALUE = Symbol("value");
export const TARGET = Symbol("target");
/** A bound function's `this`, a generator's, or a proxy's handler. */
export const RECEIVER = Symbol("receiver");
/** Where an array has no item. */
export const HOLE = Symbol("hole");

/**
 * - "attributes": of a property that is not an ordinary one. The value of an accessor is its getter.
 * - "own": a property of a Map or a Set, whose plain keys are those of its entries.
 */
type Aspect = "attributes" | "setter" | "own" | "captured";

/** Keys for what belongs to another key. */
export class Aspects {
  private readonly byName = new Map<Item, Partial<Record<Aspect, symbol>>>();
  private readonly byThing = new WeakMap<Thing, Partial<Record<Aspect, symbol>>>();
  private readonly ownKeys = new Map<Item, Item>();

  key(aspect: Aspect, key: Item): symbol {
    let known = key instanceof Thing ? this.byThing.get(key) : this.byName.get(key);
    if (!known) {
      known = {};
      if (key instanceof Thing) this.byThing.set(key, known);
      else this.byName.set(key, known);
    }
    let made = known[aspect];
    if (!made) {
      made = Symbol(typeof key === "string" ? `${aspect} ${key}` : aspect);
      known[aspect] = made;
      if (aspect === "own") this.ownKeys.set(made, key);
    }
    return made;
  }

  /** As `key`, but it makes none. */
  find(aspect: Aspect, key: Item): symbol | undefined {
    return (key instanceof Thing ? this.byThing.get(key) : this.byName.get(key))?.[aspect];
  }

  /** The key of which this is the "own" aspect. */
  ownKey(key: Item): Item | undefined {
    return this.ownKeys.get(key);
  }
}
