// The functions that libvorbis asks JavaScript for. Those of `Math` may differ between engines; sums, products and
// square roots do not. The library rounds each result to 32 bits, and these are good to about 50.
import { sineOfTurns } from "../../engine/sine.js";

const QUARTER_TURN = Math.PI / 2;
/** What `QUARTER_TURN` lacks of the true number. It decides a result that is close to 0. */
const QUARTER_TURN_REST = 6.123233995736766e-17;
const TERMS = 24;
/** Beyond this, a power of e is 0 or infinite. */
const LARGEST_POWER = 750;

function sineAfter(quarterTurns: number, angle: number): number {
  const nearest = Math.round(angle / QUARTER_TURN);
  const turns = (angle - nearest * QUARTER_TURN - nearest * QUARTER_TURN_REST) / (2 * Math.PI);
  const quarter = (nearest + quarterTurns) & 3;
  const size = sineOfTurns(quarter & 1 ? 0.25 - Math.abs(turns) : turns);
  return quarter & 2 ? -size : size;
}

export const sin = (angle: number): number => sineAfter(0, angle);
export const cos = (angle: number): number => sineAfter(1, angle);

/** x + x³/3 + x⁵/5 and so on, with `square` for x². */
function oddSeries(x: number, square: number): number {
  let sum = 0;
  for (let term = TERMS; term >= 0; term--) sum = sum * square + 1 / (2 * term + 1);
  return x * sum;
}

export function atan(slope: number): number {
  const halved = (x: number): number => x / (1 + Math.sqrt(1 + x * x));
  const x = halved(halved(slope));
  return 4 * oddSeries(x, -x * x);
}

export function log(number: number): number {
  if (!(number > 0 && Number.isFinite(number))) return Math.log(number); // exactly specified for these
  let [rest, doublings] = [number, 0];
  for (; rest > Math.SQRT2; rest /= 2) doublings++;
  for (; rest < Math.SQRT1_2; rest *= 2) doublings--;
  const x = (rest - 1) / (rest + 1);
  return doublings * Math.LN2 + 2 * oddSeries(x, x * x);
}

export function exp(power: number): number {
  if (Math.abs(power) > LARGEST_POWER) return power > 0 ? Number.POSITIVE_INFINITY : 0;
  const doublings = Math.round(power / Math.LN2);
  const x = power - doublings * Math.LN2;
  let sum = 1;
  for (let term = TERMS; term > 0; term--) sum = 1 + (sum * x) / term;
  for (let left = Math.abs(doublings); left > 0; left--) sum *= doublings > 0 ? 2 : 0.5;
  return sum;
}

/** Only for a first guess at a root, which the library then corrects. */
export const pow = (base: number, power: number): number => exp(log(base) * power);
