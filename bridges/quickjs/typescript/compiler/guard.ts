// The parser backtracks, so that a few hundred bytes can keep it busy for years. It makes new nodes for each attempt,
// and those are counted.
import * as ts from "typescript-6";

/** Ordinary source takes less than one for each character, with all that is made of it afterwards. */
const NODES_PER_CHARACTER = 20;
const SPARE_NODES = 200_000;
const NODES_PER_CHECK = 4096;

export class TooIntricate extends Error {}

let left = 0;
let checkTime = (): void => {};
let last: { pos?: number } = {};
let position = 0;

for (const name of ["getNodeConstructor", "getTokenConstructor", "getIdentifierConstructor"] as const) {
  const initialise = ts.objectAllocator[name]();
  function Counted(this: object, kind: number, start: number, end: number): void {
    // A node learns its place only when it is finished.
    if ((last.pos ?? 0) > 0) position = last.pos as number;
    if (--left % NODES_PER_CHECK === 0) checkTime();
    if (left < 0) throw new TooIntricate();
    last = this;
    initialise.call(this, kind, start, end);
  }
  ts.setObjectAllocator({ [name]: () => Counted });
}

/** `check` is called now and then. */
export function beginWork(check: () => void): void {
  [left, checkTime, last, position] = [SPARE_NODES, check, {}, 0];
}

export function allowFor(text: string): void {
  left += text.length * NODES_PER_CHARACTER;
}

/** About where the parser has got to. */
export const reached = (): number => position;

/** Lets go of the script that asked. */
export const endWork = (): void => beginWork(() => {});
