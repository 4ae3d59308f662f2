// Random choices that repeat. The seed is any text.
import { crc32 } from "node:zlib";

export function seeded(seed) {
  let drawn = 0;
  const below = (count) => Math.floor(((Math.imul(crc32(`${seed} ${drawn++}`), 0x9e3779b1) >>> 0) / 2 ** 32) * count);
  return { below, pick: (list) => list[below(list.length)] };
}
