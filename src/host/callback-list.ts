// Callbacks that listen for the same thing.
import { type Callback, firingOrder, type Roster, resequenced } from "./callback.js";

export type Ordered = Pick<Callback, "registration">;

/** Each member has a callback, and stays until that ends. */
export class InFiringOrder<Member> implements Roster<Member> {
  private readonly members = new Set<Member>();
  /** Made anew after a change, so a round that is under way keeps the one it began with. */
  private sorted: Member[] | undefined;
  private sortedAt = 0;

  constructor(private readonly callbackOf: (member: Member) => Ordered) {}

  get size(): number {
    return this.members.size;
  }

  get all(): readonly Member[] {
    if (this.sortedAt !== resequenced) [this.sorted, this.sortedAt] = [undefined, resequenced];
    this.sorted ??= [...this.members].sort((a, b) =>
      firingOrder(this.callbackOf(a).registration, this.callbackOf(b).registration),
    );
    return this.sorted;
  }

  has(member: Member): boolean {
    return this.members.has(member);
  }

  add(member: Member): void {
    this.callbackOf(member).registration.enrol(this, member);
  }

  insert(member: Member): void {
    this.members.add(member);
    this.sorted = undefined;
  }

  remove(member: Member): void {
    this.members.delete(member);
    this.sorted = undefined;
  }
}

const itself = (callback: Ordered): Ordered => callback;

export class CallbackList<Args extends unknown[], Result = unknown> extends InFiringOrder<Callback<Args, Result>> {
  constructor() {
    super(itself);
  }

  /** One that is added during the round waits for the next. One that is cancelled does not fire. */
  fire(...args: Args): void {
    for (const callback of this.all) callback.registration.fire(args);
  }
}
