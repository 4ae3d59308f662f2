// A code object's table of lines. Its format is in CPython's InternalDocs/code_objects.md.

const FORM = { sameLine: 10, noColumns: 13, long: 14, none: 15 } as const;
const [ENTRY, LENGTH_MASK, MORE, DIGIT_MASK] = [0x80, 7, 0x40, 0x3f];

/** One entry: some instructions in a row, and the lines of their source. */
export interface Span {
  readonly length: number;
  /** 0 if they have none, as a module's first instruction does. */
  readonly line: number;
  readonly lastLine: number;
  readonly bytes: Uint8Array;
  /** What the long form has after its line. None if the entry does not move the line. */
  readonly rest: readonly number[] | undefined;
}

/** The table counts from the line `first`. */
export function* spansIn(table: Uint8Array, first: number): Generator<Span> {
  let at = 0;
  const byte = (): number => table[at++] as number;
  const read = (): number => {
    const digit = byte();
    return digit & MORE ? (digit & DIGIT_MASK) + (read() << 6) : digit;
  };
  for (let line = first; at < table.length; ) {
    const [start, head] = [at, byte()];
    const form = (head >> 3) & 15;
    let rest: number[] | undefined;
    if (form < FORM.sameLine) at++;
    else if (form < FORM.noColumns) {
      line += form - FORM.sameLine;
      rest = [0, byte() + 1, byte() + 1];
    } else if (form !== FORM.none) {
      const step = read();
      line += step & 1 ? -(step >> 1) : step >> 1;
      rest = form === FORM.long ? [read(), read(), read()] : [0, 0, 0];
    }
    const own = form === FORM.none ? 0 : Math.max(line, 0);
    const bytes = table.subarray(start, at);
    yield { length: (head & LENGTH_MASK) + 1, line: own, lastLine: own + (rest?.[0] ?? 0), bytes, rest };
  }
}

/** The table with each line moved. It counts from `first`, and the new one from where that has moved to. */
export function movedTable(table: Uint8Array, first: number, lineOf: (line: number) => number): Uint8Array {
  const out: number[] = [];
  const write = (value: number): void => {
    for (; value > DIGIT_MASK; value >>= 6) out.push(MORE | (value & DIGIT_MASK));
    out.push(value);
  };
  let newLine = lineOf(first);
  for (const { length, line, bytes, rest } of spansIn(table, first)) {
    if (!rest) {
      out.push(...bytes);
      continue;
    }
    const step = (line > 0 ? lineOf(line) : 0) - newLine;
    newLine += step;
    out.push(ENTRY | (FORM.long << 3) | (length - 1));
    for (const value of [step < 0 ? (-step << 1) | 1 : step << 1, ...rest]) write(value);
  }
  return Uint8Array.from(out);
}
