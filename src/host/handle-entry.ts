// One object that scripts refer to: who holds it, who owns it, and what ends with it.
import type { HandleType } from "../spec/model.js";
import type { Roster, Subscription } from "./callback.js";
import type { HandleTags } from "./handle-tags.js";
import type { Owner } from "./owner.js";
import type { Copy, Stateful } from "./state/copy.js";

export interface HandleHolder extends Pick<Owner, "name" | "held" | "handleQuota"> {
  forget(handle: number): void;
}

/** Only a live one is saved. */
type Saved = Readonly<
  Pick<HandleEntry, "type" | "holders" | "owner" | "topLevel" | "dispose" | "isKept" | "isUnclaimed">
>;

const NOBODY: readonly HandleHolder[] = [];

export class HandleEntry implements Stateful<Saved>, Roster<Subscription> {
  /** Known once it has crossed. It may later become a type that extends this one. */
  type: HandleType | undefined;
  live = false;
  holders = NOBODY;
  tied: Set<Subscription> | undefined;
  owner: Owner | undefined;
  /** Made by its owner's top level, so a reload replaces it. */
  topLevel = false;
  dispose: (() => void) | undefined;
  /** It lasts when no script holds it: `own` was called for it, or native code has its id. */
  isKept = false;
  /** An API called `own` for it while no script was calling. */
  isUnclaimed = false;
  /** It ended though its object did not, so that may cross again, and a restore may bring it back. */
  hasLapsed = false;
  /** What it goes by in place of its id, as an entity does. */
  number: number | undefined;
  /** The object again, if a snapshot saves that too. */
  stateful: Stateful | undefined;

  constructor(
    /** Which host's it is. It leads no further, since an embedder's object may outlive that. */
    readonly table: HandleTags,
    readonly id: number,
    readonly serial: number,
    readonly object: object,
  ) {}

  setLive(live: boolean): void {
    this.live = live;
    if (live) {
      this.table.live.set(this.id, this);
      this.table.set(this);
      this.owner?.resources.add(this);
      for (const holder of this.holders) holder.held.add(this);
    } else {
      this.table.live.delete(this.id);
      this.owner?.resources.delete(this);
      for (const holder of this.holders) holder.held.delete(this);
    }
  }

  insert(subscription: Subscription): void {
    this.tied ??= new Set();
    this.tied.add(subscription);
  }

  remove(subscription: Subscription): void {
    this.tied?.delete(subscription);
  }

  /** For one that has ended for good. */
  forget(): void {
    for (const holder of this.holders) holder.forget(this.id);
    this.holders = NOBODY;
    this.owner = this.dispose = this.tied = undefined;
  }

  save(copy: Copy): Saved {
    if (this.stateful && !copy.isBrief) copy.add(this.stateful);
    const { type, holders, owner, topLevel, dispose, isKept, isUnclaimed } = this;
    return { type, holders, owner, topLevel, dispose, isKept, isUnclaimed };
  }

  load(saved: Saved): void {
    if (saved.owner !== this.owner) this.owner?.resources.delete(this);
    if (saved.holders !== this.holders) for (const holder of this.holders) holder.held.delete(this);
    Object.assign(this, saved);
    this.setLive(true);
  }
}
