// The game's random numbers: sfc32, whose whole state is four words.
import type { Data } from "../host/data.js";
import type { EngineContext } from "./context.js";
import type { RandomApi } from "./generated/api.js";
import { finite } from "./numbers.js";

/** Enough for seeds that differ in one bit to have nothing in common. */
const WARM_UP_ROUNDS = 16;
const WORD_VALUES = 2 ** 32;

export function createRandom({ core }: EngineContext): RandomApi {
  const state = core.state.keep({ a: 0, b: 0, c: 0, counter: 0 });

  function word(): number {
    const { a, b, c, counter } = state;
    const result = (a + b + counter) | 0;
    state.a = b ^ (b >>> 9);
    state.b = (c + (c << 3)) | 0;
    state.c = (((c << 21) | (c >>> 11)) + result) | 0;
    state.counter = (counter + 1) | 0;
    return result >>> 0;
  }

  /** From 0 up to 1, with all 53 bits. */
  const fraction = (): number => ((word() >>> 11) * WORD_VALUES + word()) / 2 ** 53;

  function seed(value: number): void {
    Object.assign(state, { a: 0, b: value | 0, c: 0, counter: 1 });
    for (let round = 0; round < WARM_UP_ROUNDS; round++) word();
  }

  function integer(min: number, max: number): number {
    checkOrder(min, max);
    return min + Math.floor(fraction() * (max - min + 1));
  }

  seed(core.options.seed);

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
    seed,
  };
}

function checkOrder(min: number, max: number): void {
  if (min > max) throw new RangeError(`min (${min}) is above max (${max})`);
}
