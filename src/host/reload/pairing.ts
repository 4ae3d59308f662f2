// Finds, for each object that a statement made when it ran again, the one that it made the first time.
import { align } from "./align.js";
import { isThing, sameContents } from "./contents.js";
import type { Contents, Item, Thing } from "./editor.js";

/** How deep two objects are compared to tell which item of a list is which. */
const LIKENESS_DEPTH = 4;
const LIKENESS_PARTS = 32;
const MOST_COMPARED = 100;

export interface Pair {
  readonly old: Thing;
  /** The same as `old` for one that was changed in place, such as a scope. */
  readonly made: Thing;
  /** The variable through which it was found. */
  readonly name: string;
  /** The field in which it was found. */
  readonly home?: { readonly pair: Pair; readonly key: Item } | undefined;
  /** Only its methods were edited, so what else uses it has not run again, and still holds the old one. */
  readonly isTouchedUp?: boolean | undefined;
}

export interface Sides {
  /** What an object held at the start, if it was there. */
  before(thing: Thing): Contents | undefined;
  /** What it holds after the new run. */
  after(thing: Thing): Contents;
  /** Whether the new run still has this old object itself. */
  survives(thing: Thing): boolean;
}

export class Pairing {
  /** By the new object. */
  readonly pairs = new Map<Thing, Pair>();
  private readonly taken = new Set<Thing>();
  private readonly numbers = new Map<Thing, number>();
  /** Lists come when names have told all that they can, and objects that are keys after those, as they have no order. */
  private readonly lists: Pair[] = [];
  private readonly keyed: Pair[] = [];

  constructor(private readonly sides: Sides) {}

  /** The old object in place of a new one that has a partner. */
  readonly live = (item: Item): Item => (isThing(item) ? (this.pairs.get(item)?.old ?? item) : item);

  translate(contents: Contents): Contents {
    const fields = new Map([...contents.fields].map(([key, value]) => [this.live(key), this.live(value)]));
    return { ...contents, fields, items: contents.items.map(this.live) };
  }

  /** Pairs the two if they can be versions of each other, and then what their fields hold. */
  add(old: Item | undefined, made: Item | undefined, place: Omit<Pair, "old" | "made">): void {
    const pair = this.join(old, made, place);
    if (pair) this.descend([pair]);
  }

  /** Pairs what the fields of these hold, the nearest first. */
  descend(pairs: readonly Pair[]): void {
    const queue = [...pairs];
    for (const pair of queue) {
      const [before, after] = [this.sides.before(pair.old) as Contents, this.sides.after(pair.made)];
      let hasObjectKeys = false;
      for (const [key, value] of after.fields) {
        if (isThing(key)) hasObjectKeys = true;
        else if (isThing(value)) {
          const inner = this.join(before.fields.get(key), value, { ...pair, home: { pair, key } });
          if (inner) queue.push(inner);
        }
      }
      if (hasObjectKeys) this.keyed.push(pair);
      if (after.items.some(isThing)) this.lists.push(pair);
    }
  }

  /** For an object that the new run changed in place. Its fields are for the caller to `add`. */
  addItself(thing: Thing, name: string): Pair {
    const pair = { old: thing, made: thing, name };
    this.pairs.set(thing, pair);
    this.lists.push(pair);
    this.keyed.push(pair);
    return pair;
  }

  finish(): void {
    for (let [lists, keyed] = [0, 0]; lists < this.lists.length || keyed < this.keyed.length; ) {
      const isList = lists < this.lists.length;
      const pair = (isList ? this.lists[lists++] : this.keyed[keyed++]) as Pair;
      const entries = ({ fields, items }: Contents): Item[][] =>
        isList ? items.map((item) => [item]) : [...fields].filter(([key]) => isThing(key));
      const [before, after] = [this.sides.before(pair.old) as Contents, this.sides.after(pair.made)];
      this.addAligned(entries(before), entries(after), { ...pair, home: undefined }, isList);
    }
    // A tuple that differs is another value. So is one that holds it.
    for (let hasChanged = true; hasChanged; ) {
      hasChanged = false;
      for (const { old, made } of this.pairs.values()) {
        const after = this.sides.after(made);
        if (after.kind !== "frozen" || sameContents(this.sides.before(old) as Contents, this.translate(after)))
          continue;
        hasChanged = this.pairs.delete(made);
      }
    }
  }

  /** Each entry is an item, or a key and its value. */
  private addAligned(olds: Item[][], news: Item[][], place: Omit<Pair, "old" | "made">, isOrdered: boolean): void {
    if (olds.length === 0 || news.length === 0) return;
    const texts = new Map<Item[], string>();
    const spelt = (entry: Item[], isNew: boolean): string => {
      const text = texts.get(entry) ?? entry.map((item) => this.spell(item, isNew, LIKENESS_DEPTH)).join();
      texts.set(entry, text);
      return text;
    };
    const key = (entry: Item[], isNew: boolean): unknown =>
      this.settled(entry[0] as Item, isNew) ?? spelt(entry, isNew);
    const like = (old: Item[], made: Item[]): number => {
      if (!this.canPair(old[0], made[0], place.isTouchedUp)) return 0;
      if (isOrdered && olds.length === news.length) return 1;
      const parts = new Set(spelt(old, false).split(/[,{}=]/));
      const others = spelt(made, true).split(/[,{}=]/);
      return (1 + others.filter((part) => parts.has(part)).length) / (others.length + 2);
    };
    const found = align(olds, news, [key], isOrdered ? like : undefined);
    if (!isOrdered) {
      const taken = new Set(found);
      const free = [...olds.keys()].filter((old) => !taken.has(old));
      for (const [index, made] of news.entries()) {
        const scores =
          found[index] === undefined ? free.slice(0, MOST_COMPARED).map((old) => like(olds[old] as Item[], made)) : [];
        if (scores.some((score) => score > 0)) [found[index]] = free.splice(scores.indexOf(Math.max(...scores)), 1);
      }
    }
    for (const [index, old] of found.entries()) {
      if (old === undefined) continue;
      for (const [at, item] of (news[index] as Item[]).entries()) this.add(olds[old]?.[at], item, place);
    }
  }

  /** A name for an object whose partner is known, which is the same on both sides. */
  private settled(item: Item, isNew: boolean): string | undefined {
    const old = isNew ? this.live(item) : item;
    if (!isThing(old) || !(this.taken.has(old) || (this.sides.before(old) && this.sides.survives(old))))
      return undefined;
    const number = this.numbers.get(old) ?? this.numbers.size;
    this.numbers.set(old, number);
    return `@${number}`;
  }

  private spell(item: Item, isNew: boolean, depth: number): string {
    if (!isThing(item)) return `${typeof item}=${String(item).slice(0, 100)}`;
    const contents = isNew ? this.sides.after(item) : this.sides.before(item);
    const known = contents?.kind === "constant" ? contents.type : this.settled(item, isNew);
    if (known || !contents || depth === 0) return known ?? contents?.type ?? "";
    const inner = (part: Item): string => this.spell(part, isNew, depth - 1);
    const fields =
      contents.fields.size > LIKENESS_PARTS
        ? []
        : [...contents.fields].map(([key, value]) => `${isThing(key) ? inner(key) : String(key)}:${inner(value)}`);
    return `${contents.type}{${fields.sort().join()},${contents.items.slice(0, LIKENESS_PARTS).map(inner).join()}}`;
  }

  private canPair(old: Item | undefined, made: Item | undefined, isTouchedUp = false, isRenamed = false): boolean {
    if (!isThing(old) || !isThing(made) || this.pairs.has(made) || this.sides.before(made)) return false;
    const [before, after] = [this.sides.before(old), this.sides.after(made)];
    if (before?.type !== after.type && !(isRenamed && before?.kind === "code" && after.kind === "code")) return false;
    return after.kind === "constant" || (!this.taken.has(old) && (isTouchedUp || !this.sides.survives(old)));
  }

  /** Pairs only the two. A class that has been renamed is of another type, and yet the same. */
  join(
    old: Item | undefined,
    made: Item | undefined,
    place: Omit<Pair, "old" | "made">,
    isRenamed = false,
  ): Pair | undefined {
    if (!this.canPair(old, made, place.isTouchedUp, isRenamed)) return undefined;
    const pair = { ...place, old: old as Thing, made: made as Thing };
    this.pairs.set(pair.made, pair);
    this.taken.add(pair.old);
    return pair;
  }
}
