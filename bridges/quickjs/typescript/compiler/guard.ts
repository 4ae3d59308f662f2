// Bounds the compiler's work, by counting the nodes and types that it makes. The parser backtracks, so that a few
// hundred bytes can keep it busy for years, and it makes new nodes for each attempt.
import * as ts from "typescript-6";

/** Ordinary source takes less than one for each character, with all that is made of it afterwards. */
const NODES_PER_CHARACTER = 20;
const SPARE_NODES = 200_000;
/** Each comes to take about a kilobyte of the host's memory. */
const MOST_NODES = 1_000_000;
const NODES_PER_CHECK = 4096;

export const TOO_INTRICATE = "The code here, or in a file whose names it exports, is nested too deeply. Split it up.";
const TOO_LARGE = "This file is too large, with those whose names it exports. Split it up, or move its data to JSON.";

export class TooMuchWork extends Error {}

let [made, allowed] = [0, 0];
let checkTime = (): void => {};
let last: { pos?: number } = {};
let position = 0;

for (const kind of ["Node", "Token", "Identifier", "Type"] as const) {
  const name = `get${kind}Constructor` as const;
  const initialise = ts.objectAllocator[name]();
  function Counted(this: object, first: unknown, second: unknown, third: unknown): void {
    // A node learns its place only when it is finished.
    if ((last.pos ?? 0) > 0) position = last.pos as number;
    if (++made % NODES_PER_CHECK === 0) checkTime();
    if (made > allowed) throw new TooMuchWork(made > MOST_NODES ? TOO_LARGE : TOO_INTRICATE);
    last = this;
    initialise.call(this, first, second, third);
  }
  ts.setObjectAllocator({ [name]: () => Counted });
}

/** `check` is called now and then. */
export function beginWork(check: () => void): void {
  [made, allowed, checkTime, last, position] = [0, SPARE_NODES, check, {}, 0];
}

export function allowFor(text: string): void {
  allowed = Math.min(allowed + text.length * NODES_PER_CHARACTER, MOST_NODES);
}

/** About where the parser has got to. */
export const reached = (): number => position;

/** Lets go of the script that asked. */
export const endWork = (): void => beginWork(() => {});
