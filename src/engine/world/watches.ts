// Callbacks that each come with something to act on, kept in firing order.
import { type Callback, firingOrder, resequenced } from "../../host/callback.js";

export class Watches<Watch extends { readonly action: Pick<Callback, "registration" | "onEnd"> }> {
  private readonly members = new Set<Watch>();
  /** Made anew after a change, so a round that is under way keeps the one it began with. */
  private sorted: Watch[] | undefined;
  private sortedAt = 0;

  get all(): readonly Watch[] {
    if (this.sortedAt !== resequenced) [this.sorted, this.sortedAt] = [undefined, resequenced];
    this.sorted ??= [...this.members].sort((a, b) => firingOrder(a.action.registration, b.action.registration));
    return this.sorted;
  }

  /** It stays until its callback ends. */
  add(watch: Watch): void {
    this.members.add(watch);
    this.sorted = undefined;
    watch.action.onEnd(() => {
      this.members.delete(watch);
      this.sorted = undefined;
    });
  }
}
