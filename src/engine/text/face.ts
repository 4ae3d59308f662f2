// One font at one size. Text is laid out and drawn through this, whatever kind of file it came from.
import type { Runs } from "./glyph-image.js";
import type { Stamp } from "./stamp.js";

/** A glyph on a line: whole pixels from the line's start, and down from its baseline. */
export interface Placed {
  readonly face: Face;
  readonly glyph: number;
  readonly x: number;
  readonly y: number;
}

/** A line that is being laid out. */
export interface Setting {
  readonly glyphs: Placed[];
  /** Where the next glyph goes. It may lie between two pixels. */
  pen: number;
  /** What the log should say if this text is used, since it will not look as it was meant to. */
  readonly warnings: string[];
}

/** Measures are in pixels. */
export interface Face {
  readonly size: number;
  readonly lineHeight: number;
  /** From the top of a capital down to the baseline. */
  readonly capHeight: number;
  /** The part of each advance that only parts it from the next glyph. A line's width leaves out the last. */
  readonly gap: number;
  /** Whether it joins letters, and turns text round that runs from right to left. Any other is given that turned. */
  readonly shapes: boolean;
  /** What `draw` gave, for as long as the cache allows. */
  readonly drawn: Map<number, Stamp>;
  has(code: number): boolean;
  /** Adds text of one script and direction to a line. */
  set(text: string, line: Setting, isRightToLeft: boolean): void;
  draw(glyph: number): Runs;
}

export function warn(warnings: string[], warning: string): void {
  if (!warnings.includes(warning)) warnings.push(warning);
}

/** What takes no room: joiners, marks of direction, soft hyphens, variation selectors and the like. */
export function isInvisible(code: number): boolean {
  return code >= 0xad && /\p{Default_Ignorable_Code_Point}/u.test(String.fromCodePoint(code));
}
