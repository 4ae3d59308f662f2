// Callbacks that listen for the same thing.
import { type Callback, firingOrder, resequenced } from "./callback.js";

export type Ordered = Pick<Callback, "registration" | "onEnd">;

/** Each member has a callback, and stays until that ends. */
export class InFiringOrder<Member> {
  private readonly members = new Set<Member>();
  /** Made anew after a change, so a round that is under way keeps the one it began with. */
  private sorted: Member[] | undefined;
  private sortedAt = 0;

  /** `onEmpty` runs when the last callback has ended. */
  constructor(
    private readonly callbackOf: (member: Member) => Ordered,
    private readonly onEmpty?: () => void,
  ) {}

  add(member: Member): void {
    this.members.add(member);
    this.sorted = undefined;
    this.callbackOf(member).onEnd(() => {
      this.members.delete(member);
      this.sorted = undefined;
      if (this.members.size === 0) this.onEmpty?.();
    });
  }

  /** While a script loads, some callbacks may no longer be `active`. */
  get all(): readonly Member[] {
    if (this.sortedAt !== resequenced) [this.sorted, this.sortedAt] = [undefined, resequenced];
    this.sorted ??= [...this.members].sort((a, b) =>
      firingOrder(this.callbackOf(a).registration, this.callbackOf(b).registration),
    );
    return this.sorted;
  }
}

const itself = (callback: Ordered): Ordered => callback;

export class CallbackList<Args extends unknown[], Result = unknown> extends InFiringOrder<Callback<Args, Result>> {
  constructor(onEmpty?: () => void) {
    super(itself, onEmpty);
  }

  /** One that is added during the round waits for the next. One that is cancelled does not fire. */
  fire(...args: Args): void {
    for (const callback of this.all) callback.registration.fire(args);
  }
}
