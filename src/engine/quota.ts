// Counts what each script holds of one resource.
import type { Core } from "../host/core.js";
import { MEGABYTE } from "../host/limits.js";
import type { Owner } from "../host/owner.js";
import { UndoableMap } from "../host/state/undoable-map.js";

/** Who is charged. `undefined` is the host, or the game as a whole. */
export type Payer = Owner | undefined;

export function allowanceOf(payer: Payer, limit: number): number {
  return payer ? payer.allowance(limit) : limit;
}

/** For a message. A share of a limit is seldom a whole number of them. */
export function megabytes(bytes: number): number {
  return Number((bytes / MEGABYTE).toPrecision(4));
}

export class Quota {
  private readonly used: UndoableMap<Payer, number>;

  /** `what` follows the number in the message: "entities", or "MB of bitmaps" for a limit in bytes. */
  constructor(
    private readonly core: Core,
    private readonly limit: number,
    private readonly what: string,
  ) {
    this.used = new UndoableMap(core);
  }

  usedBy(payer: Payer): number {
    return this.used.get(payer) ?? 0;
  }

  check(payer: Payer, amount: number): void {
    const allowance = allowanceOf(payer, this.limit);
    if (amount <= 0 || this.usedBy(payer) + amount <= allowance) return;
    const limit = this.what.startsWith("MB") ? megabytes(allowance) : allowance;
    throw new RangeError(`${payer?.name ?? "the game"} would have more than ${limit} ${this.what}, which is the limit`);
  }

  /** A negative amount gives some back. */
  charge(payer: Payer, amount: number): void {
    this.check(payer, amount);
    const total = this.usedBy(payer) + amount;
    if (total > 0) this.used.set(payer, total);
    else this.used.delete(payer);
  }

  /** For something that has ended. While a script loads it is kept, in case that fails, and so it still counts. */
  refund(payer: Payer, amount: number): void {
    this.core.afterCommit(() => this.charge(payer, -amount));
  }
}
