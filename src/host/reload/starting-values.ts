// What each object held when the top level had run. An edit is the difference between that and a new run.
import { HOST_LIMITS } from "../limits.js";
import { addTo } from "./align.js";
import { changedKeys, isThing, isWritable, mergeItems, partsOf, sameContents, withFields } from "./contents.js";
import type { Contents, Item, Thing, Things } from "./editor.js";

/** A module-level variable, or a global if `scope` is "". */
export interface Variable {
  readonly scope: string;
  readonly name: string;
}

export function variableName(key: Item): string | undefined {
  return typeof key === "string" ? key : undefined;
}

/** It never changes, so a rollback only has to take the last one again. */
export class StartingValues {
  private files: Map<Thing, string> | undefined;
  private holders: Map<Thing, Thing[]> | undefined;

  constructor(
    readonly contents: ReadonlyMap<Thing, Contents> = new Map(),
    readonly scopes: ReadonlyMap<string, Thing> = new Map(),
    /** The globals before any of the script had run. */
    readonly globals: Contents | undefined = undefined,
    /** Objects that an added statement linked to what the game had made. No new run can be compared with them. */
    readonly tangled: ReadonlySet<Thing> = new Set(),
  ) {}

  static pristine(things: Things): StartingValues {
    return new StartingValues(undefined, undefined, things.read(things.scope("")));
  }

  has(thing: Thing): boolean {
    return this.contents.has(thing);
  }

  anew(): StartingValues {
    return new StartingValues(undefined, undefined, this.globals);
  }

  with(changes: ReadonlyMap<Thing, Contents>, tangled: readonly Thing[] = []): StartingValues {
    const contents = new Map(this.contents);
    for (const [thing, each] of changes) contents.set(thing, each);
    return new StartingValues(contents, this.scopes, this.globals, new Set([...this.tangled, ...tangled]));
  }

  /** What has been done to these live objects since they held `before` counts as the top level's work. */
  absorb(things: Things, before: ReadonlyMap<Thing, Contents>): StartingValues {
    const [changes, tangled] = [new Map<Thing, Contents>(), [] as Thing[]];
    for (const [thing, was] of before) {
      const [start, now] = [this.contents.get(thing), things.read(thing)];
      if (!start || sameContents(was, now)) continue;
      const keys = changedKeys(was, now);
      const wasRelinked = (key: Item): boolean =>
        isThing(was.fields.get(key)) && was.fields.get(key) !== start.fields.get(key);
      if (keys.some(wasRelinked)) tangled.push(thing);
      changes.set(thing, {
        ...start,
        fields: withFields(start, now, keys),
        items: mergeItems(was.items, now.items, start.items),
      });
    }
    return this.with(changes, tangled);
  }

  /** Reads what the files and callbacks lead to and it has not seen, and lets go of what they no longer lead to. */
  complete(things: Things, files: readonly string[], callbacks: readonly Thing[], letsGo: boolean): StartingValues {
    const scopes = new Map(files.map((file) => [file, things.scope(file)]));
    const contents = new Map<Thing, Contents>();
    const found = new Set([...scopes.values(), ...callbacks, ...(this.globals ? partsOf(this.globals) : [])]);
    let room: number = HOST_LIMITS.startingValues;
    for (const thing of found) {
      const each = this.contents.get(thing) ?? (room > 0 ? things.read(thing) : undefined);
      if (!each) continue;
      room -= 1 + each.fields.size + each.items.length;
      contents.set(thing, each);
      for (const part of partsOf(each)) found.add(part);
    }
    if (letsGo) things.keepOnly(found);
    return new StartingValues(
      contents,
      scopes,
      this.globals,
      new Set([...this.tangled].filter((thing) => found.has(thing))),
    );
  }

  /** The value at the end of a path such as "config.window". */
  valueAt(scope: string, path: string): Item | undefined {
    let value: Item | undefined = this.scopes.get(scope);
    for (const key of path.split(".")) value = isThing(value) ? this.contents.get(value)?.fields.get(key) : undefined;
    return value;
  }

  /** For a scope, its file. */
  fileOf(thing: Thing): string | undefined {
    this.files ??= new Map([...this.scopes].map(([file, scope]) => [scope, file]));
    return this.files.get(thing);
  }

  /** A shortest way to it through named fields, from a scope. */
  pathTo(thing: Thing): { scope: string; path: string[] } | undefined {
    const paths = new Map([[thing, [] as string[]]]);
    for (const [held, path] of paths) {
      const scope = this.fileOf(held);
      if (scope !== undefined) return { scope, path };
      for (const holder of this.holdersOf(held)) {
        const [key] =
          [...(this.contents.get(holder)?.fields ?? [])].find(
            ([key, value]) => value === held && typeof key === "string",
          ) ?? [];
        if (typeof key === "string" && !paths.has(holder)) paths.set(holder, [key, ...path]);
      }
    }
    return undefined;
  }

  private holdersOf(thing: Thing): Set<Thing> {
    if (!this.holders) {
      this.holders = new Map();
      for (const [holder, contents] of this.contents)
        for (const part of partsOf(contents)) addTo(this.holders, part, holder);
    }
    return new Set(this.holders.get(thing));
  }

  /** That of the nearest variable that leads to it. "" for a scope. */
  nameOf(thing: Thing): string {
    if (this.fileOf(thing) !== undefined) return "";
    return this.nearestVariables(thing)[0]?.name ?? "an object";
  }

  nearestVariables(thing: Thing): Variable[] {
    for (const variables of this.variablesAround(thing)) if (variables.length > 0) return variables;
    return [];
  }

  /** The object in which a path ends, and its last key. */
  fieldAt(scope: string, path: string): [holder: Thing | undefined, key: string] {
    const dot = path.lastIndexOf(".");
    const holder = dot < 0 ? this.scopes.get(scope) : this.valueAt(scope, path.slice(0, dot));
    return [isThing(holder) ? holder : undefined, path.slice(dot + 1)];
  }

  /** These, and all that they lead to. */
  reach(
    roots: Iterable<Item | undefined>,
    contentsOf = (thing: Thing): Contents | undefined => this.contents.get(thing),
  ): Set<Thing> {
    const found = new Set([...roots].filter(isThing));
    for (const thing of found) {
      const contents = contentsOf(thing);
      if (contents) for (const part of partsOf(contents)) found.add(part);
    }
    return found;
  }

  /** The variables that hold a thing, then those that hold what holds it, and so on: one list for each step. */
  *variablesAround(thing: Thing): Generator<Variable[]> {
    const seen = new Set([thing]);
    for (let level = [thing]; level.length > 0; ) {
      const [variables, above] = [[] as Variable[], [] as Thing[]];
      for (const held of level) {
        for (const holder of this.holdersOf(held)) {
          const scope = this.fileOf(holder);
          if (scope === undefined && !seen.has(holder)) above.push(holder);
          seen.add(holder);
          if (scope === undefined) continue;
          for (const [key, value] of this.contents.get(holder)?.fields ?? []) {
            const name = value === held && variableName(key);
            if (name) variables.push({ scope, name });
          }
        }
      }
      yield variables;
      level = above;
    }
  }

  /** What those of these things that can change hold now. */
  readLive(things: Things, chosen: Iterable<Thing>): Map<Thing, Contents> {
    const live = new Map<Thing, Contents>();
    for (const thing of chosen) {
      const start = this.contents.get(thing);
      if (start && isWritable(start)) live.set(thing, things.read(thing));
    }
    return live;
  }
}
