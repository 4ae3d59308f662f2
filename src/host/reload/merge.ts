// Makes in the live objects the difference between their starting values and a new run.
import { addTo } from "./align.js";
import {
  changedKeys,
  isThing,
  isWritable,
  mergeItems,
  partsOf,
  sameContents,
  sameItems,
  withFields,
} from "./contents.js";
import { isWhole, plus } from "./counts.js";
import type { Contents, Item, Thing, Things } from "./editor.js";
import type { Pair, Pairing, Sides } from "./pairing.js";
import { variableName } from "./starting-values.js";

export interface Difference {
  readonly pair: Pair;
  readonly before: Contents;
  readonly after: Contents;
  readonly keys: readonly Item[];
}

export interface Moved {
  readonly thing: Thing;
  readonly key: Item;
  readonly by: number;
}

/** How the game's own changes weigh against the edit's. */
export interface Weights {
  isScope(thing: Thing): boolean;
  /** Whether a key names a function of a statement that was only touched up. */
  isMethod(key: Item): boolean;
  /** What the game has changed stays, whatever the edit: so it is in `engine.state`. */
  isGames(thing: Thing): boolean;
  /** Several statements built it up between them. With a key, this asks about a scope's variable. */
  isBuiltUp(thing: Thing, key?: Item): boolean;
  /** It is the very value of such a variable. */
  isBuiltUpItself(thing: Thing): boolean;
  isTangled(thing: Thing): boolean;
}

export class Merge {
  readonly differences: Difference[] = [];
  /** The new starting values. */
  readonly start = new Map<Thing, Contents>();
  readonly changed = new Set<string>();
  /** Variables whose live value gave way to a new one, since it could not be merged. */
  readonly replaced = new Set<string>();
  /** Variables with a count that both the edit and the game have moved on. */
  readonly counters = new Set<string>();
  private readonly reshaped = new Set<Thing>();

  constructor(
    private readonly things: Things,
    private readonly sides: Sides,
    private readonly pairing: Pairing,
    private readonly weights: Weights,
  ) {
    for (const pair of pairing.pairs.values()) {
      const before = sides.before(pair.old) as Contents;
      const made = pairing.translate(sides.after(pair.made));
      const after = pair.isTouchedUp && !this.isInMethod(pair) ? this.withMethods(before, made) : made;
      if (!isWritable(after) || sameContents(before, after)) continue;
      this.differences.push({ pair, before, after, keys: changedKeys(before, after) });
      this.start.set(pair.old, after);
      if (before.items.length === after.items.length && before.fields.size === after.fields.size) continue;
      this.reshaped.add(pair.old);
      if (pair.home) this.reshaped.add(pair.home.pair.old);
    }
  }

  /** The statements that filled a class's other fields have not run again, so only its methods are news. */
  private withMethods(before: Contents, made: Contents): Contents {
    const keys = changedKeys(before, made).filter((key) => !before.fields.has(key) || this.weights.isMethod(key));
    return { ...before, fields: withFields(before, made, keys) };
  }

  private isInMethod({ home }: Pair): boolean {
    return home !== undefined && (this.weights.isMethod(home.key) || this.isInMethod(home.pair));
  }

  /**
   * A variable whose objects the edit links in another way while the game has done so too, as a physics world's
   * bodies are. Each side's links are right, but no mixture of them is.
   */
  findClash(): string | undefined {
    const { weights, sides, things } = this;
    const isLink = (item: Item | undefined): boolean =>
      isThing(item) && ["data", undefined].includes(sides.before(item)?.kind);
    const isOldLink = (item: Item | undefined): boolean => isThing(item) && sides.before(item)?.kind === "data";
    const isRelinkedByGame = ({ old }: Pair): boolean => {
      const before = sides.before(old) as Contents;
      if (before.kind !== "data" || weights.isScope(old)) return false;
      const live = things.read(old);
      return (
        weights.isTangled(old) ||
        changedKeys(before, live).some((key) => isLink(live.fields.get(key)) || isLink(before.fields.get(key)))
      );
    };
    const joining = new Set(
      this.differences.flatMap(({ before, keys }) => keys.filter((key) => isThing(key) && !before.fields.has(key))),
    );
    let hasRelinked: boolean | undefined;
    for (const { pair, before, after, keys } of this.differences) {
      if (weights.isScope(pair.old) || weights.isGames(pair.old)) continue;
      const live = things.read(pair.old);
      for (const key of keys) {
        // Both have moved it from this set to another, as between the cells of a grid.
        if (joining.has(key) && before.fields.has(key) && !live.fields.has(key)) return pair.name;
        // A named field of what the edit itself wrote is simply set.
        if (!weights.isBuiltUp(pair.old) && (!isWhole(key) || before.fields.has(key))) continue;
        const [was, is, has] = [before, after, live].map(({ fields }) => fields.get(key));
        if (isLink(is) && has !== undefined && has !== was && has !== is) return pair.name;
        if (!isOldLink(is) || was === undefined) continue;
        hasRelinked ??= [...this.pairing.pairs.values()].some(
          (each) => weights.isBuiltUp(each.old) && isRelinkedByGame(each),
        );
        if (hasRelinked) return pair.name;
      }
    }
    return undefined;
  }

  /** `roots` are new objects that something other than a variable holds. */
  apply(roots: readonly Item[]): void {
    const successors = new Map<Pair, Thing[]>();
    this.adopt([...roots, ...this.differences.flatMap(({ after }) => [...partsOf(after)])]);
    const targets = this.differences.map(({ pair }) => this.targetsOf(pair, successors));
    for (const [index, difference] of this.differences.entries())
      for (const target of targets[index] ?? []) this.applyTo(target, difference);
  }

  /** A new object with no partner joins the live ones, so it must hold those and not their twins. */
  private adopt(roots: readonly Item[]): void {
    const found = new Set(roots.filter(isThing));
    for (const thing of found) {
      if (this.sides.before(thing) || this.pairing.pairs.has(thing)) continue;
      const made = this.sides.after(thing);
      const contents = this.pairing.translate(made);
      if (!sameContents(made, contents)) this.things.write(thing, contents);
      this.start.set(thing, contents);
      for (const part of partsOf(contents)) found.add(part);
    }
  }

  /** After `list = list.filter(…)` or `hero = {...hero}`, the game's new object stands in for the first one. */
  private targetsOf(pair: Pair, known: Map<Pair, Thing[]>): Thing[] {
    const chain: Pair[] = [];
    for (let each: Pair | undefined = pair; each && !known.has(each); each = each.home?.pair) chain.push(each);
    for (const each of chain.reverse()) {
      const { old, home } = each;
      known.set(each, [old]);
      for (const holder of (home && known.get(home.pair)) || []) {
        const value = this.things.read(holder).fields.get(home?.key as Item);
        if (!isThing(value) || this.sides.before(value)) continue;
        const { kind, type } = this.things.read(value);
        if (kind === "data" && type === this.sides.before(old)?.type) addTo(known, each, value);
      }
    }
    return known.get(pair) as Thing[];
  }

  /** The numbers that the top level counts up, and that it now counts to elsewhere. */
  get movedCounters(): Moved[] {
    return this.differences.flatMap(({ pair: { old }, before, after, keys }) =>
      keys.flatMap((key) => {
        const [was, is] = [before.fields.get(key), after.fields.get(key)];
        return isWhole(was) && isWhole(is) && this.mayCount(old, key)
          ? { thing: old, key, by: Number(is) - Number(was) }
          : [];
      }),
    );
  }

  /** Whether what was counted has other numbers now, as the ids after one that is gone do. */
  hasRenumbered({ by }: Moved): boolean {
    return this.differences.some(({ pair, before, after, keys }) =>
      keys.some((key) => {
        const [was, is] = [before.fields.get(key), after.fields.get(key)];
        if (isWhole(key) && (was === undefined || is === undefined)) return true;
        return isWhole(was) && isWhole(is) && Number(is) - Number(was) === by && !this.mayCount(pair.old, key);
      }),
    );
  }

  /** A variable that loses an id which the game has copied into a list of its own inside it, as a query's cache is. */
  findCopiedId(): string | undefined {
    const { sides, things, weights } = this;
    const losses = this.differences.filter(({ pair }) => weights.isBuiltUp(pair.old));
    const lost = ({ after, keys }: Difference): Item[] => keys.filter((key) => isWhole(key) && !after.fields.has(key));
    const ids = new Set(losses.flatMap(lost));
    if (ids.size === 0 || !this.movedCounters.some(({ by }) => by < 0)) return undefined;
    const found = new Set([...this.pairing.pairs.values()].flatMap(({ old }) => (weights.isBuiltUp(old) ? old : [])));
    for (const thing of found) {
      const live = things.read(thing);
      if (!sides.before(thing) && live.items.some((item) => ids.has(item))) return losses.at(-1)?.pair.name;
      for (const part of partsOf(live)) if (!sides.before(part)) found.add(part);
    }
    return undefined;
  }

  /** A counter is a variable, an object of its own, or a field beside what it counts. */
  private mayCount(thing: Thing, key: Item): boolean {
    const { weights } = this;
    if (weights.isScope(thing)) return weights.isBuiltUp(thing, key);
    const isAlone = this.sides.before(thing)?.fields.size === 1 && weights.isBuiltUpItself(thing);
    return isAlone || (weights.isBuiltUp(thing) && this.reshaped.has(thing));
  }

  private applyTo(target: Thing, { pair, before, after, keys }: Difference): void {
    const { weights } = this;
    const live = this.things.read(target);
    const [isScope, isGames] = [weights.isScope(target), weights.isGames(pair.old)];
    const fields = new Map(after.fields);
    const taken = keys.filter((key) => {
      const [was, is, has] = [before, after, live].map(({ fields }) => fields.get(key));
      const name = (isScope && variableName(key)) || pair.name;
      const isOpaque = isThing(was) && (this.sides.before(was)?.kind ?? "opaque") === "opaque";
      const isContested = !Object.is(was, has);
      if (isContested && (isGames || is === undefined || (was === undefined && !isScope))) return false;
      const hasCounted = isContested && isWhole(was) && isWhole(is) && isWhole(has);
      if ((hasCounted || isOpaque) && this.mayCount(pair.old, key)) {
        // Counting back could give out an id twice.
        this.counters.add(name);
        if (!hasCounted || is < was) return false;
        fields.set(key, plus(has, Number(is) - Number(was)));
      } else if (isOpaque && is !== undefined) this.replaced.add(name);
      if (!pair.isTouchedUp) this.changed.add(name);
      return true;
    });
    const items =
      isGames && !sameItems(before.items, live.items) ? live.items : mergeItems(before.items, after.items, live.items);
    if (items !== live.items) this.changed.add(pair.name);
    if (taken.length > 0 || items !== live.items)
      this.things.write(target, { fields: withFields(live, { fields, items }, taken), items });
  }
}
