// Counts what each script holds of one resource.
import type { Core } from "../host/core.js";
import { MEGABYTE } from "../host/limits.js";
import type { Owner } from "../host/owner.js";

/** Who is charged. `undefined` is the host, or the game as a whole. */
export type Payer = Owner | undefined;

export class Quota {
  private readonly used = new Map<Payer, number>();

  /** `what` follows the number in the message: "entities", or "MB of bitmaps" for a limit in bytes. */
  constructor(
    private readonly core: Core,
    private readonly limit: number,
    private readonly what: string,
  ) {
    core.state.keep({ used: this.used });
  }

  check(payer: Payer, amount: number): void {
    if (amount <= 0 || (this.used.get(payer) ?? 0) + amount <= this.limit) return;
    const limit = this.what.startsWith("MB") ? this.limit / MEGABYTE : this.limit;
    throw new RangeError(`${payer?.name ?? "the game"} would have more than ${limit} ${this.what}, which is the limit`);
  }

  /** A negative amount gives some back. */
  charge(payer: Payer, amount: number): void {
    this.check(payer, amount);
    const total = (this.used.get(payer) ?? 0) + amount;
    if (total > 0) this.used.set(payer, total);
    else this.used.delete(payer);
  }

  /** For something that has ended. While a script loads it is kept, in case that fails, and so it still counts. */
  refund(payer: Payer, amount: number): void {
    this.core.afterCommit(() => this.charge(payer, -amount));
  }
}
