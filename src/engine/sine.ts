// A sine that is the same on every machine. Math.sin may differ in its last bit between JavaScript
// engines, and pixels and samples must not; sums and products are exact everywhere.

/** The terms of the Taylor series after the first: each is the one before, times -x² over this. */
const DIVISORS = [18 * 19, 16 * 17, 14 * 15, 12 * 13, 10 * 11, 8 * 9, 6 * 7, 4 * 5, 2 * 3];

/** The angle is in whole turns. */
export function sineOfTurns(turns: number): number {
  const centred = turns - Math.round(turns);
  const folded = centred > 0.25 ? 0.5 - centred : centred < -0.25 ? -0.5 - centred : centred;
  if (Math.abs(folded) === 0.25) return Math.sign(folded);
  const x = folded * 2 * Math.PI;
  let sum = 1;
  for (const divisor of DIVISORS) sum = 1 - (sum * x * x) / divisor;
  return x * sum;
}
