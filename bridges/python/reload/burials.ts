// Python ends an object with its last reference, and a game may count on that: through `__del__`, or a `WeakSet`.
// But the host holds all that a top level has made. So once a frame, what only the host holds is ended by hand.
import type { Contents, Thing, Things } from "../../../src/host/reload/editor.js";
import type { Value } from "../../../src/host/values/values.js";
import { OBJECT } from "../layout.js";
import type { Parts } from "../parts.js";

/** A script with neither word cannot tell, and is spared the work. */
const SEES_ENDINGS = /__del__|weakref/;

interface State {
  /** What the host holds, by address. None while a reload is under way, which takes objects from their holders. */
  readonly held: ReadonlyMap<Value, Thing> | undefined;
  /** With what each one held, as a list that a checkpoint can share. */
  readonly buried: Buried | undefined;
  readonly time: number;
}

interface Buried {
  readonly thing: Thing;
  readonly contents: Contents;
  readonly earlier: Buried | undefined;
}

export class Burials {
  private state: State = { held: undefined, buried: undefined, time: Number.NaN };
  /** The addresses in `held` that are not buried. It is worked out from the state. */
  private watched: Value[] | undefined;

  constructor(
    private readonly parts: Parts,
    private readonly things: Things,
  ) {}

  /** Gives the function that puts the present state back. */
  save(): () => void {
    const { state } = this;
    return () => {
      [this.state, this.watched] = [state, undefined];
    };
  }

  noteSource(source: string): void {
    const { callbacks } = this.parts.values;
    if (!callbacks.onEnter && SEES_ENDINGS.test(source)) callbacks.onEnter = () => this.check();
  }

  /** The host is about to use its things, so each holds again what it last held. */
  suspend(): void {
    const { held, buried, time } = this.state;
    if (!held) return;
    [this.state, this.watched] = [{ held: undefined, buried: undefined, time }, undefined];
    for (let each = buried; each; each = each.earlier) this.things.write(each.thing, each.contents);
  }

  resume(held: ReadonlyMap<Value, Thing>): void {
    this.state = { ...this.state, held };
  }

  private check(): void {
    const { link, objects } = this.parts;
    const { held } = this.state;
    if (!held || link.loading || link.time === this.state.time) return;
    this.state = { ...this.state, time: link.time };
    const isAlone = (object: Value): boolean => objects.heap.word(object, OBJECT.count) === 1;
    while (this.state.held && this.watchedIn(held).some(isAlone)) {
      const ended = this.watchedIn(held).filter(isAlone);
      this.watched = this.watchedIn(held).filter((object) => !isAlone(object));
      const { size } = held;
      for (const object of ended) this.bury(held.get(object) as Thing);
      // Reading them has made things of what the game had put in them.
      if (held.size > size) this.watched = undefined;
    }
  }

  private watchedIn(held: ReadonlyMap<Value, Thing>): Value[] {
    if (!this.watched) {
      const addresses = new Set(held.keys());
      for (let each = this.state.buried; each; each = each.earlier) addresses.delete(each.thing.address);
      this.watched = [...addresses];
    }
    return this.watched;
  }

  private bury(thing: Thing): void {
    const { objects, prelude } = this.parts;
    prelude.run("finalize", objects.hold(thing.address));
    const { state } = this;
    if (!state.held || objects.heap.word(thing.address, OBJECT.count) > 1) return; // its `__del__` has kept it
    this.state = { ...state, held: undefined };
    const contents = this.things.read(thing);
    const isEmptied = contents.kind !== "opaque" && contents.kind !== "constant";
    if (isEmptied) prelude.run("empty", objects.hold(thing.address));
    this.state = isEmptied ? { ...state, buried: { thing, contents, earlier: state.buried } } : state;
  }
}
