// Callbacks that listen for the same thing.
import { type Callback, firingOrder, resequenced } from "./callback.js";

export class CallbackList<Args extends unknown[], Result = unknown> {
  private readonly members = new Set<Callback<Args, Result>>();
  /** Made anew after a change, so a round that is under way keeps the one it began with. */
  private sorted: Callback<Args, Result>[] | undefined;
  private sortedAt = 0;

  /** `onEmpty` runs when the last callback has ended. */
  constructor(private readonly onEmpty?: () => void) {}

  add(callback: Callback<Args, Result>): void {
    this.members.add(callback);
    this.sorted = undefined;
    callback.onEnd(() => {
      this.members.delete(callback);
      this.sorted = undefined;
      if (this.members.size === 0) this.onEmpty?.();
    });
  }

  /** In firing order. While a script loads, some may no longer be `active`. */
  get all(): readonly Callback<Args, Result>[] {
    if (this.sortedAt !== resequenced) [this.sorted, this.sortedAt] = [undefined, resequenced];
    this.sorted ??= [...this.members].sort((a, b) => firingOrder(a.registration, b.registration));
    return this.sorted;
  }

  /** One that is added during the round waits for the next. One that is cancelled does not fire. */
  fire(...args: Args): void {
    for (const callback of this.all) callback.registration.fire(args);
  }
}
