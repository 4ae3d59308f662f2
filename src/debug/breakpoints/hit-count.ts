// How often a breakpoint has been reached, in a game that can go back.

const TESTS: Record<string, (count: number, wanted: number) => boolean> = {
  "": (count, wanted) => count === wanted,
  ">": (count, wanted) => count > wanted,
  ">=": (count, wanted) => count >= wanted,
  "<": (count, wanted) => count < wanted,
  "<=": (count, wanted) => count <= wanted,
  "%": (count, wanted) => count % wanted === 0,
};

export class HitCount {
  /** While frames run again: the place where the breakpoint was set has yet to come. */
  isEarly = false;
  /** The frame of that place. */
  private since = Number.NEGATIVE_INFINITY;
  private count = 0;
  /** The count before each frame that has added to it. */
  private readonly before: { readonly frame: number; readonly count: number }[] = [];
  private readonly isWanted: (count: number) => boolean;

  /** It throws for a condition that it cannot read. */
  constructor(condition: string) {
    const [, sign = "", digits] = /^\s*(?:={1,3}|([<>]=?|%))?\s*(\d+)\s*$/.exec(condition) ?? [];
    if (digits === undefined || (sign === "%" && Number(digits) === 0)) {
      throw new Error(`"${condition}" is no hit count. Write 5 for the fifth time, or >= 5, or % 5 for every fifth.`);
    }
    this.isWanted = (count) => TESTS[sign]?.(count, Number(digits)) ?? false;
  }

  /** It counts from here on. */
  begin(frame: number | undefined): void {
    [this.isEarly, this.since] = [false, frame ?? Number.NEGATIVE_INFINITY];
  }

  /** Gives whether this time meets the condition. There is no `frame` between frames. */
  add(frame: number | undefined): boolean {
    if (this.isEarly) return false;
    if (frame !== undefined && this.before.at(-1)?.frame !== frame) this.before.push({ frame, count: this.count });
    return this.isWanted(++this.count);
  }

  /** The game is at the start of this frame again. */
  rewind(frame: number): void {
    const [undone] = this.before.splice(this.before.findLastIndex((each) => each.frame < frame) + 1);
    this.count = undone?.count ?? this.count;
    this.isEarly = this.since >= frame;
  }

  /** The game cannot go back before this frame. */
  forgetBefore(frame: number): void {
    while (this.before[0] && this.before[0].frame < frame) this.before.shift();
    if (this.since < frame) this.since = Number.NEGATIVE_INFINITY;
  }
}
