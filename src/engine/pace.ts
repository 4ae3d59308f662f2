// Runs frames at the game's own rate, on the real clock.

/** After a stall, at most this many frames are made up for. The game then slows down instead. */
const MAX_CATCH_UP = 5;

/** `rate` gives the frames a second, and `clock` milliseconds. Gives the function that stops it. */
export function pace(rate: () => number, step: () => void, clock = (): number => performance.now()): () => void {
  let due = clock();
  let stopped = false;
  const tick = (): void => {
    const frameMs = 1000 / rate();
    const now = clock();
    due = Math.max(due, now - (MAX_CATCH_UP - 1) * frameMs);
    for (; due <= now && !stopped; due += frameMs) step();
    if (!stopped) timer = setTimeout(tick, Math.max(due - clock(), 0));
  };
  let timer = setTimeout(tick, 0);
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}
