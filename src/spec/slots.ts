// Gives each function its number in the call table.
import type { Place, Problems } from "./errors.js";
import { SPEC_LIMITS } from "./limits.js";
import type { Lock } from "./lock.js";
import { functionKey } from "./lock.js";
import type { Fn } from "./model.js";

export class Slots {
  readonly #taken = new Map<number, string>();
  #next: number;

  constructor(
    private readonly problems: Problems,
    private readonly lock?: Lock,
  ) {
    this.#next = lock?.nextSlot ?? 0;
  }

  /** The slot that its source fixes, else the one in the lock, else the next after all that were ever used. */
  assign(fn: Fn, at: Place, fixed?: number): number {
    const key = functionKey(fn);
    const slot = fixed ?? this.lock?.entries.get(key)?.slot ?? this.#next;
    this.#next = Math.max(this.#next, slot + 1);
    if (slot >= SPEC_LIMITS.slots) {
      this.problems.fail(at, `A spec has at most ${SPEC_LIMITS.slots} slots.`, "Split it into several specs.");
    }
    const other = this.#taken.get(slot) ?? key;
    if (other !== key)
      this.problems.add(at, `Slot ${slot} belongs to ${other} already.`, "Give each function its own.");
    this.#taken.set(slot, key);
    return slot;
  }
}
