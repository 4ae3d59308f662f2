// The bytes that `crypto` gives. They follow the seed, so they are no secret.

/** What decides the bytes of one call. */
export interface Draw {
  readonly seed: number;
  /** How many calls the instance made before. */
  readonly number: number;
  /** In seconds. With it, a script that starts again does not repeat the ids that the game already has. */
  readonly time: number;
}

/** The first results of the generator, an SFC32, still resemble its state. */
const WARM_UP = 20;

export function fillRandomly(bytes: Uint8Array, { seed, number, time }: Draw): void {
  let [a, b, c, count] = [seed | 0, number | 0, Math.round(time * 1000) | 0, 1 + Math.floor(number / 2 ** 32)];
  for (let at = -4 * WARM_UP; at < bytes.length; at += 4) {
    const word = (a + b + count++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + word) | 0;
    for (let byte = 0; at >= 0 && byte < 4 && at + byte < bytes.length; byte++) bytes[at + byte] = word >>> (8 * byte);
  }
}
