// The table in which a function's code keeps its lines.
import { leb } from "../../src/host/meter/binary.js";
import { BYTECODE, LINE_STEP, NO_EPOCH, PLACE } from "./binary/layout.js";
import type { Heap } from "./heap.js";

/**
 * Visits the function's beginning, and then each place in its code, until `visit` gives true. `column` is as it is
 * stored.
 */
function eachPlace(heap: Heap, bytecode: number, visit: (pc: number, line: number, column: number) => unknown): void {
  const { u8 } = heap.runtime;
  let at = heap.word(bytecode + BYTECODE.lines);
  if (at === 0) return;
  const end = at + heap.word(bytecode + BYTECODE.linesLength);
  const number = (): number => {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = u8[at++] as number;
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
  };
  for (let pc = 0, line = number() + 1; !visit(pc, line, number()) && at < end; ) {
    const packed = (u8[at++] as number) - 1;
    pc += packed < 0 ? number() : Math.floor(packed / LINE_STEP.range);
    const zigzag = packed < 0 ? number() : 0;
    line += packed < 0 ? (zigzag >>> 1) ^ -(zigzag & 1) : (packed % LINE_STEP.range) + LINE_STEP.least;
  }
}

/** For the `pc` of a frame. One that has not yet made a call has none that is valid, and gives the first line. */
export function lineAt(heap: Heap, bytecode: number, framePc: number): number | undefined {
  const pc = framePc - heap.word(bytecode + BYTECODE.code) - 1;
  const isValid = pc >= 0 && pc < heap.word(bytecode + BYTECODE.codeLength);
  let found: number | undefined;
  eachPlace(heap, bytecode, (reached, line) => {
    if (pc >= reached || found === undefined) found = line;
    return pc < reached || !isValid;
  });
  return found;
}

/** The values of a frame's `pc`, from `start` up to `end`, that mean one line. */
export interface Stretch {
  readonly start: number;
  end: number;
  readonly line: number;
}

/** As `lineAt`, for code that is asked about often: it reads the table once. */
export function stretchFinder(heap: Heap, bytecode: number): (framePc: number) => Stretch {
  const first = heap.word(bytecode + BYTECODE.code) + 1;
  const end = first + heap.word(bytecode + BYTECODE.codeLength);
  const stretches: Stretch[] = [];
  eachPlace(heap, bytecode, (pc, line) => {
    const last = stretches.at(-1);
    if (last?.line === line) return;
    if (last) last.end = first + pc;
    stretches.push({ start: first + pc, end, line });
  });
  return (framePc) => {
    let [low, high] = [0, stretches.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((stretches[middle] as Stretch).start <= framePc) low = middle;
      else high = middle;
    }
    return stretches[low] as Stretch;
  };
}

export function moveLines(heap: Heap, bytecode: number, lineOf: (line: number) => number): void {
  const table: number[] = [];
  let [lastPc, lastLine, hasMoved] = [0, 0, false];
  eachPlace(heap, bytecode, (pc, oldLine, column) => {
    const line = Math.max(lineOf(oldLine), 1);
    const step = line - lastLine;
    if (table.length === 0) table.push(...leb(line - 1), ...leb(column));
    else table.push(0, ...leb(pc - lastPc), ...leb((step << 1) ^ (step >> 31)), ...leb(column));
    [lastPc, lastLine] = [pc, line];
    hasMoved ||= line !== oldLine;
  });
  if (hasMoved) setTable(heap, bytecode, table);
}

/** As `moveLines`, for code that has moved as a whole. Only its first line is stored as such. */
export function shiftLines(heap: Heap, bytecode: number, lines: number): void {
  const [first, table] = [lineAt(heap, bytecode, 0) as number, heap.word(bytecode + BYTECODE.lines)];
  const rest = heap.runtime.u8.subarray(
    table + leb(first - 1).length,
    table + heap.word(bytecode + BYTECODE.linesLength),
  );
  // What sets a class's fields has no source, and begins on line 1 wherever the class is.
  if (heap.word(bytecode + BYTECODE.source) === 0) moveLines(heap, bytecode, (line) => line + lines);
  else setTable(heap, bytecode, [...leb(first - 1 + lines), ...rest]);
}

function setTable(heap: Heap, bytecode: number, table: readonly number[]): void {
  const pointer = heap.allocate(table.length);
  heap.runtime.u8.set(table, pointer);
  heap.deallocate(heap.word(bytecode + BYTECODE.lines));
  heap.setWord(bytecode + BYTECODE.lines, pointer);
  heap.setWord(bytecode + BYTECODE.linesLength, table.length);
  heap.setWord(PLACE.epoch, NO_EPOCH);
}
