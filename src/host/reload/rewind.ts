// Puts objects back to their starting values for a while, so that statements which run again see what a new load would.
import { sameContents, withFields } from "./contents.js";
import { type Contents, type Item, STATE, type Thing, type Things } from "./editor.js";
import { type StartingValues, variableName } from "./starting-values.js";

const NOTHING = { fields: new Map<Item, Item>(), items: [] };

export class Rewind {
  private readonly live: ReadonlyMap<Thing, Contents>;
  /** Read back, since a function's new code may have captured other variables than it started with. */
  private readonly rewound = new Map<Thing, Contents>();

  constructor(
    private readonly things: Things,
    private readonly start: StartingValues,
    watched: Iterable<Thing>,
  ) {
    this.live = start.readLive(things, watched);
    for (const [thing, live] of this.live) {
      const contents = start.contents.get(thing) as Contents;
      if (!sameContents(contents, live)) things.write(thing, contents);
      this.rewound.set(thing, sameContents(contents, live) ? live : things.read(thing));
    }
  }

  /** What it held at the start, if it was there. */
  before(thing: Thing): Contents | undefined {
    return this.rewound.get(thing) ?? this.start.contents.get(thing);
  }

  /** Takes the value from a variable or a field. A built-in global gets its own back. */
  unset(scope: string, path: string): void {
    const [holder, name] = this.start.fieldAt(scope, path);
    const source = scope === "" && name === path ? this.start.globals : undefined;
    this.remove(holder, (key) => (name === path ? variableName(key) : key) === name, source);
  }

  unsetState(): void {
    this.remove(this.start.scopes.get(""), (key) => key === STATE);
  }

  /** Puts the live values back. Gives what was changed meanwhile, as it was then. */
  end(): Map<Thing, Contents> {
    const now = this.start.readLive(this.things, this.live.keys());
    for (const [thing, live] of this.live)
      if (!sameContents(live, now.get(thing) as Contents)) this.things.write(thing, live);
    return new Map([...now].filter(([thing, contents]) => !sameContents(this.before(thing) as Contents, contents)));
  }

  private remove(holder: Thing | undefined, isChosen: (key: Item) => boolean, source?: Contents): void {
    if (!holder || !this.live.has(holder)) return;
    const now = this.things.read(holder);
    const keys = [...now.fields.keys()].filter(isChosen);
    if (keys.length > 0)
      this.things.write(holder, { fields: withFields(now, source ?? NOTHING, keys), items: now.items });
  }
}
