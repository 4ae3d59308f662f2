// The game's random numbers: sfc32, whose whole state is four words.
import type { Data } from "../host/data.js";
import type { EngineContext } from "./context.js";
import { callingGuest } from "./game-files.js";
import type { RandomApi } from "./generated/api.js";
import { finite } from "./numbers.js";

/** Enough for seeds that differ in one bit to have nothing in common. */
const WARM_UP_ROUNDS = 16;
const WORD_VALUES = 2 ** 32;

interface State {
  a: number;
  b: number;
  c: number;
  counter: number;
}

function word(state: State): number {
  const { a, b, c, counter } = state;
  const result = (a + b + counter) | 0;
  state.a = b ^ (b >>> 9);
  state.b = (c + (c << 3)) | 0;
  state.c = (((c << 21) | (c >>> 11)) + result) | 0;
  state.counter = (counter + 1) | 0;
  return result >>> 0;
}

function seeded({ seed }: { readonly seed: number }): State {
  const state = { a: 0, b: seed | 0, c: 0, counter: 1 };
  for (let round = 0; round < WARM_UP_ROUNDS; round++) word(state);
  return state;
}

export function createRandom({ core }: EngineContext): RandomApi {
  const shared = core.state.keep(seeded(core.options));
  /** A guest can neither draw nor reseed the numbers that others get. */
  const callersState = (): State => callingGuest(core)?.record(seeded) ?? shared;

  /** From 0 up to 1, with all 53 bits. */
  function fraction(): number {
    const state = callersState();
    return ((word(state) >>> 11) * WORD_VALUES + word(state)) / 2 ** 53;
  }

  function integer(min: number, max: number): number {
    checkOrder(min, max);
    return min + Math.floor(fraction() * (max - min + 1));
  }

  return {
    number(min, max) {
      checkOrder(finite('argument "min"', min), finite('argument "max"', max));
      const share = fraction();
      const value = min * (1 - share) + max * share;
      return value >= min && value < max ? value : min;
    },
    integer,
    chance: (probability) => fraction() < probability,
    choice(items) {
      if (items.length === 0) throw new RangeError("there is nothing to choose from: the list is empty");
      return items[integer(0, items.length - 1)] as Data;
    },
    seed: (seed) => void Object.assign(callersState(), seeded({ seed })),
  };
}

function checkOrder(min: number, max: number): void {
  if (min > max) throw new RangeError(`min (${min}) is above max (${max})`);
}
