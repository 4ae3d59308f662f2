// A code object's table of lines. Its format is in CPython's InternalDocs/code_objects.md.

const FORM = { sameLine: 10, noColumns: 13, long: 14, none: 15 } as const;
const [ENTRY, LENGTH_MASK, MORE, DIGIT_MASK] = [0x80, 7, 0x40, 0x3f];

/** The table with each line moved. It counts from `first`, and the new one from where that has moved to. */
export function movedTable(table: Uint8Array, first: number, lineOf: (line: number) => number): Uint8Array {
  const out: number[] = [];
  let at = 0;
  const byte = (): number => table[at++] as number;
  const read = (): number => {
    const digit = byte();
    return digit & MORE ? (digit & DIGIT_MASK) + (read() << 6) : digit;
  };
  const write = (value: number): void => {
    for (; value > DIGIT_MASK; value >>= 6) out.push(MORE | (value & DIGIT_MASK));
    out.push(value);
  };

  for (let [line, newLine] = [first, lineOf(first)]; at < table.length; ) {
    const start = at;
    const form = (byte() >> 3) & 15;
    if (form < FORM.sameLine || form === FORM.none) {
      if (form !== FORM.none) at++;
      out.push(...table.subarray(start, at));
      continue;
    }
    let rest = [0, 0, 0];
    if (form < FORM.noColumns) {
      line += form - FORM.sameLine;
      rest = [0, byte() + 1, byte() + 1];
    } else {
      const step = read();
      line += step & 1 ? -(step >> 1) : step >> 1;
      if (form === FORM.long) rest = [read(), read(), read()];
    }
    // A module's first instruction is on line 0.
    const step = (line > 0 ? lineOf(line) : 0) - newLine;
    newLine += step;
    out.push(ENTRY | (FORM.long << 3) | ((table[start] as number) & LENGTH_MASK));
    for (const value of [step < 0 ? (-step << 1) | 1 : step << 1, ...rest]) write(value);
  }
  return Uint8Array.from(out);
}
