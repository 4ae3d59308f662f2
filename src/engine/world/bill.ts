// Who pays for an entity's tags and data. A script pays for what it adds, so it cannot fill the spawner's quota.
import type { Payer, Quota } from "../quota.js";

/** The bytes that each script pays for. Replaced, never changed. */
export type Bill = ReadonlyMap<Payer, number>;

/** Charges `payer` for a change of `bytes`. What it gives back beyond its own part goes to the others. */
export function rebill(memory: Quota, bill: Bill, payer: Payer, bytes: number): Bill {
  const next = new Map(bill);
  let left = bytes;
  for (const each of [payer, ...bill.keys()]) {
    const paid = next.get(each) ?? 0;
    const change = Math.max(left, -paid);
    memory.charge(each, change);
    if (paid + change > 0) next.set(each, paid + change);
    else next.delete(each);
    left -= change;
    if (left === 0) break;
  }
  return next;
}
