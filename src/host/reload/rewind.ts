// Puts objects back to their starting values for a while, so that statements which run again see what a new load would.
import { sameContents, withFields } from "./contents.js";
import { type Contents, type Item, STATE, type Thing, type Things } from "./editor.js";
import type { Paths } from "./paths.js";
import type { StartingValues } from "./starting-values.js";

const NOTHING = { fields: new Map<Item, Item>(), items: [] };

export class Rewind {
  private readonly live: ReadonlyMap<Thing, Contents>;
  /** Read back, since a function's new code may have captured other variables than it started with. */
  private readonly rewound = new Map<Thing, Contents>();
  private readonly putBack = new Map<Thing, (() => void) | undefined>();

  constructor(
    private readonly things: Things,
    private readonly start: StartingValues,
    watched: Iterable<Thing>,
  ) {
    this.live = start.readLive(things, watched);
    for (const [thing, live] of this.live) {
      const contents = start.contents.get(thing) as Contents;
      this.rewound.set(thing, live);
      if (sameContents(contents, live)) continue;
      this.putBack.set(thing, things.setAside?.(thing));
      things.write(thing, contents);
      this.rewound.set(thing, things.read(thing));
    }
  }

  /** What it held at the start, if it was there. */
  before(thing: Thing): Contents | undefined {
    return this.rewound.get(thing) ?? this.start.contents.get(thing);
  }

  /** Takes the value from variables and fields. A built-in global gets its own back. */
  unset(paths: Paths, withState: boolean): void {
    const { start } = this;
    if (withState) this.remove(start.scopes.get(""), STATE);
    for (const [scope, path] of paths) {
      // The object of a variable that is made anew has to stay as it was, to be compared with the new one.
      if ([...path.matchAll(/\./g)].some(({ index }) => paths.has(scope, path.slice(0, index)))) continue;
      const [holder, key] = start.fieldAt(scope, path);
      this.remove(holder, key, scope === "" && key === path ? start.globals : undefined);
    }
  }

  /** Puts the live values back. Gives what was changed meanwhile, as it was then. */
  end(): Map<Thing, Contents> {
    const now = this.start.readLive(this.things, this.live.keys());
    // A function that had no site at the start may have one now.
    for (const [thing, { kind, type }] of now)
      if (kind === "code") this.rewound.set(thing, { ...(this.before(thing) as Contents), type });
    for (const [thing, live] of this.live) {
      this.putBack.get(thing)?.();
      if (!sameContents(live, now.get(thing) as Contents)) this.things.write(thing, live);
    }
    return new Map([...now].filter(([thing, contents]) => !sameContents(this.before(thing) as Contents, contents)));
  }

  private remove(holder: Thing | undefined, key: Item, source?: Contents): void {
    if (!holder || !this.live.has(holder)) return;
    const now = this.things.read(holder);
    if (now.fields.has(key))
      this.things.write(holder, { fields: withFields(now, source ?? NOTHING, [key]), items: now.items });
  }
}
