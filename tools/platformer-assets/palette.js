// The colours that pictures are written in, a letter each.

// biome-ignore format: a palette
const COLORS = {
  w: 0xffffff, c: 0xfff1d0, o: 0xf58a35, O: 0xc85a28, k: 0x2b1d33, r: 0xe8404a, y: 0xffd83d, Y: 0xe8a02d, p: 0xb873e8,
  P: 0x7d48b8, v: 0xe4c0ff, g: 0x7cd651, G: 0x3f9c4a, D: 0x2a6b47, b: 0xc08a50, B: 0x7d4f35, m: 0xd5dcea, M: 0x8790ad,
  t: 0x7ff0e8, T: 0x2fa8c0,
};

/** Gives the colour at a place in these rows of letters. */
export function letters(rows) {
  const grid = rows.trim().split(/\s+/);
  return Object.assign((x, y) => COLORS[grid[y]?.[x]], { rows: grid.length });
}
