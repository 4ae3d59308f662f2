// Where the lines of one version of a text are in another.
import { sharedEnds } from "../../host/shared-ends.js";

export class LineMap {
  /** By index. An edited line has a partner too. */
  private readonly partners = new Map<number, number>();
  private readonly taken = new Set<number>();
  private readonly olds: string[];
  private readonly news: string[];

  constructor(from: string, to: string) {
    [this.olds, this.news] = [linesOf(from), linesOf(to)];
    const { olds, news } = this;
    // A line that is there once is sure, also if it has moved. Its neighbours follow it, and only then the ends.
    const [onceOld, onceNew] = [onlyOnce(olds), onlyOnce(news)];
    for (const [text, old] of onceOld) if (onceNew.has(text)) this.join(old, onceNew.get(text) as number);
    for (const [old, partner] of [...this.partners]) this.joinAlike(old, partner, 1);
    for (const [old, partner] of [...this.partners]) this.joinAlike(old, partner, -1);
    this.joinAlike(-1, -1, 1);
    this.joinAlike(olds.length, news.length, -1);
    for (let old = 0, last = -1; old < olds.length; old++) {
      if (!this.partners.has(old)) this.joinEdited(old, last + 1);
      last = this.partners.get(old) ?? last;
    }
  }

  /** There is none for a line that has been removed. */
  exact(line: number): number | undefined {
    const partner = this.partners.get(line - 1);
    return partner === undefined ? undefined : partner + 1;
  }

  /** For a line that has been removed: the one that is now in its place. */
  nearest(line: number): number {
    for (let above = line; above > 0; above--) {
      const found = this.exact(above);
      if (found !== undefined) return above === line ? found : found + 1;
    }
    return 1;
  }

  private join(old: number, partner: number): void {
    this.partners.set(old, partner);
    this.taken.add(partner);
  }

  private isFree(partner: number): boolean {
    return this.news[partner] !== undefined && !this.taken.has(partner);
  }

  private joinAlike(from: number, to: number, by: number): void {
    for (let [old, partner] = [from + by, to + by]; ; [old, partner] = [old + by, partner + by]) {
      if (this.partners.has(old) || !this.isFree(partner) || this.olds[old] !== this.news[partner]) return;
      this.join(old, partner);
    }
  }

  /** Of the new lines in its place, the one that begins and ends most as it does, unless that suits a later one more. */
  private joinEdited(old: number, first: number): void {
    const likeness = (a: number, b: number): number => {
      const [head, tail] = sharedEnds([...(this.olds[a] as string)], [...(this.news[b] as string)]);
      return head + tail;
    };
    let best = first;
    if (!this.isFree(first)) return;
    for (let at = first + 1; at < first + LOOK_AHEAD && this.isFree(at); at++) {
      if (likeness(old, at) > likeness(old, best)) best = at;
    }
    for (let at = old + 1; at < Math.min(old + LOOK_AHEAD, this.olds.length) && !this.partners.has(at); at++) {
      if (likeness(at, best) > likeness(old, best) && !this.isFree(best + 1)) return;
    }
    this.join(old, best);
  }
}

/** How many lines of one edit are compared with each other. */
const LOOK_AHEAD = 50;

/** A line that is only indented anew is the same. */
function linesOf(text: string): string[] {
  return text.split(/\r\n?|\n/).map((line) => line.trim());
}

function onlyOnce(lines: readonly string[]): Map<string, number> {
  const last = new Map(lines.map((text, index) => [text, index]));
  for (const [index, text] of lines.entries()) if (last.get(text) !== index || text === "") last.delete(text);
  return last;
}
