// GIF's compression. Each code stands for a run that has been written before, and the one index that followed it.
import { damagedFile } from "../../engine/damaged-file.js";

const MAX_BITS = 12;
const MAX_CODES = 1 << MAX_BITS;

export function damagedGif(why: string): Error {
  return damagedFile("GIF", why);
}

/** Gives exactly `count` indexes into a palette. */
export function expand(indexBits: number, data: Uint8Array, count: number): Uint8Array {
  if (indexBits < 1 || indexBits > 8) throw damagedGif(`its pixels have ${indexBits} bits`);
  const indexes = new Uint8Array(count);
  const [starts, lengths] = [new Int32Array(MAX_CODES), new Int32Array(MAX_CODES)];
  const clear = 1 << indexBits;
  const end = clear + 1;
  let [last, bits] = [end, indexBits + 1];
  let [from, held, heldBits] = [0, 0, 0];
  for (let to = 0; to < count; ) {
    for (; heldBits < bits && from < data.length; heldBits += 8) held |= (data[from++] as number) << heldBits;
    const code = held & ((1 << bits) - 1);
    if (heldBits < bits || code === end) throw damagedGif("it has too few pixels");
    held >>= bits;
    heldBits -= bits;
    if (code === clear) {
      [last, bits] = [end, indexBits + 1];
      continue;
    }
    if (code > last) throw damagedGif("its pixels cannot be unpacked");
    const start = to;
    if (code < clear) indexes[to++] = code;
    else {
      const stop = Math.min(to + (lengths[code] as number), count);
      for (let run = starts[code] as number; to < stop; ) indexes[to++] = indexes[run++] as number;
    }
    if (last + 1 === MAX_CODES) continue;
    last++;
    starts[last] = start;
    lengths[last] = to - start + 1;
    if (last === 1 << bits) bits++;
  }
  return indexes;
}
