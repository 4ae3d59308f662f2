// Python ends an object with its last reference, and a game may count on that: through `__del__`, or a `WeakSet`.
// But the host holds all that a top level has made. So once a frame, what only the host holds is ended by hand.
import type { Contents, Thing, Things } from "../../../src/host/reload/editor.js";
import type { VersionedMap } from "../../../src/host/runtime/versioned-map.js";
import type { Stateful } from "../../../src/host/state/copy.js";
import type { Value } from "../../../src/host/values/values.js";
import { OBJECT } from "../binary/layout.js";
import type { Parts } from "../parts.js";

/** A script with neither word cannot tell, and is spared the work. */
const SEES_ENDINGS = /__del__|weakref/;

interface State {
  /** Not while a reload is under way, which takes objects from their holders. */
  readonly isOn: boolean;
  /** With what each one held, as a list that copies can share. */
  readonly buried: Buried | undefined;
  /** The addresses of the things that have not ended, once they have been listed. */
  readonly watched: readonly Value[] | undefined;
  readonly time: number;
}

interface Buried {
  readonly thing: Thing;
  readonly contents: Contents;
  readonly earlier: Buried | undefined;
}

export class Burials implements Stateful<State> {
  private state: State = { isOn: false, buried: undefined, watched: undefined, time: Number.NaN };

  /** `held` is what the host holds, by address. */
  constructor(
    private readonly parts: Parts,
    private readonly things: Things,
    private readonly held: VersionedMap<Value, Thing>,
  ) {}

  save(): State {
    return this.state;
  }

  load(state: State): void {
    this.state = state;
  }

  noteSource(source: string): void {
    const { state } = this.parts.tables;
    if (!state.onEnter && SEES_ENDINGS.test(source)) state.onEnter = () => this.check();
  }

  /** The host is about to use its things, so each holds again what it last held. */
  suspend(): void {
    const { isOn, buried } = this.state;
    if (!isOn) return;
    this.change({ isOn: false, buried: undefined, watched: undefined });
    for (let each = buried; each; each = each.earlier) this.things.write(each.thing, each.contents);
  }

  resume(): void {
    this.change({ isOn: true });
  }

  private change(changes: Partial<State>): void {
    this.state = { ...this.state, ...changes };
  }

  private check(): void {
    const { link, objects } = this.parts;
    if (!this.state.isOn || link.loading || link.time === this.state.time) return;
    this.change({ time: link.time });
    const isAlone = (object: Value): boolean => objects.heap.word(object, OBJECT.count) === 1;
    while (this.state.isOn && this.watched().some(isAlone)) {
      const ended = this.watched().filter(isAlone);
      this.change({ watched: this.watched().filter((object) => !isAlone(object)) });
      const { size } = this.held;
      for (const object of ended) this.bury(this.held.get(object) as Thing);
      // Reading them has made things of what the game had put in them.
      if (this.held.size > size) this.change({ watched: undefined });
    }
  }

  private watched(): readonly Value[] {
    if (this.state.watched) return this.state.watched;
    const addresses = new Set(this.held.keys());
    for (let each = this.state.buried; each; each = each.earlier) addresses.delete(each.thing.address);
    const watched = [...addresses];
    this.change({ watched });
    return watched;
  }

  private bury(thing: Thing): void {
    const { objects, prelude } = this.parts;
    prelude.run("finalize", objects.hold(thing.address));
    const { state } = this;
    if (!state.isOn || objects.heap.word(thing.address, OBJECT.count) > 1) return; // its `__del__` has kept it
    this.change({ isOn: false });
    const contents = this.things.read(thing);
    const isEmptied = contents.kind !== "opaque" && contents.kind !== "constant";
    if (isEmptied) prelude.run("empty", objects.hold(thing.address));
    this.state = isEmptied ? { ...state, buried: { thing, contents, earlier: state.buried } } : state;
  }
}
