// The objects that scripts refer to. A script holds only an id, and an id is never used twice.
import type { HandleType } from "../spec/model.js";
import { hostName } from "../spec/names.js";
import type { Subscription } from "./callback.js";
import { HandleTags } from "./handle-tags.js";
import { HOST_LIMITS } from "./limits.js";
import type { Owner } from "./owner.js";
import type { Transactions } from "./transactions.js";
import { BadValue, mismatch } from "./values/bad-value.js";

export interface HandleHolder {
  forget(handle: number): void;
}

export interface HandleEntry {
  readonly id: number;
  /** Which host's it is. */
  readonly table: number;
  readonly object: object;
  /** Known once it has crossed. */
  type: HandleType | undefined;
  live: boolean;
  holders: readonly HandleHolder[];
  tied: Set<Subscription> | undefined;
  owner: Owner | undefined;
  /** Made by its owner's top level, so a reload replaces it. */
  topLevel: boolean;
  dispose: (() => void) | undefined;
}

const NOBODY: readonly HandleHolder[] = [];

export class Handles {
  readonly live = new Map<number, HandleEntry>();
  /** Ended ones stay here, so that an ended object crosses as a stale handle. */
  private readonly byObject = new HandleTags();
  private readonly declared = new Map<string, HandleType>();
  /** Types whose members are the object's own methods and properties, with the names of those. */
  private readonly selfServed = new Map<HandleType, string[]>();
  /** While statements run again: finds a handle that they were given before, though it has ended since. */
  recall: ((id: number) => HandleEntry | undefined) | undefined;
  private lastId = 0;

  constructor(private readonly transactions: Transactions) {}

  /** Ids only rise. */
  get nextId(): number {
    return this.lastId + 1;
  }

  declare(type: HandleType, servesItself: boolean): void {
    if (!type.verbatim) this.declared.set(type.name, type);
    if (servesItself) this.selfServed.set(type, type.members.map(hostName));
  }

  /** The declaration that an `extern handle` stands for. */
  resolve(type: HandleType): HandleType {
    const declared = type.extern ? this.declared.get(type.name) : type;
    if (!declared) throw new Error(`No API of this host declares "extern handle ${type.name}". List that API first.`);
    return declared;
  }

  entryOf(object: object): HandleEntry | undefined {
    return this.byObject.get(object);
  }

  typeOf(object: object): HandleType | undefined {
    return this.byObject.get(object)?.type;
  }

  /** The entry for an object that is about to cross. Without a holder, it only gets its id and type. */
  give(object: object, type: HandleType, holder?: HandleHolder): HandleEntry {
    const entry = this.byObject.get(object) ?? this.add(object);
    if (entry.type !== type) {
      if (entry.type) throw mismatch(type.name, `a handle of type ${entry.type.name}`);
      const missing = this.selfServed.get(type)?.find((name) => !(name in object));
      if (missing) throw new BadValue(`lacks "${missing}", which ${type.name} declares`);
      entry.type = type;
    }
    if (holder && entry.live && !entry.holders.includes(holder)) entry.holders = entry.holders.concat(holder);
    return entry;
  }

  own(object: object, owner: Owner | undefined, dispose: (() => void) | undefined): void {
    const known = this.byObject.get(object);
    const entry = known?.live ? known : this.add(object);
    entry.owner?.resources.delete(entry);
    entry.owner = owner;
    entry.topLevel = owner?.loading ?? false;
    entry.dispose = dispose;
    owner?.resources.add(entry);
    if (!known?.live) this.transactions.onRollback(() => this.dispose(entry));
  }

  /** Ends a resource on its owner's behalf. */
  dispose(entry: HandleEntry): void {
    if (!entry.live) return;
    try {
      entry.dispose?.();
    } finally {
      this.release(entry.object);
    }
  }

  /** Gives the function that unties it again. */
  tie(object: object, subscription: Subscription): () => void {
    const entry = this.byObject.get(object) ?? this.add(object);
    entry.tied ??= new Set();
    entry.tied.add(subscription);
    if (!entry.live) subscription.cancel();
    return () => entry.tied?.delete(subscription);
  }

  /** Makes the object's handle stale, and ends the callbacks that are tied to it. */
  release(object: object): void {
    const entry = this.byObject.get(object) ?? this.add(object);
    if (!entry.live) return;
    this.setLive(entry, false);
    if (entry.tied) for (const subscription of entry.tied) subscription.cancel();
    if (this.transactions.id === 0) forget(entry);
    else {
      this.transactions.onRollback(() => this.setLive(entry, true));
      this.transactions.afterCommit(() => forget(entry));
    }
  }

  /** The host is going. An embedder's object may outlive it, and must not keep its scripts alive. */
  clear(): void {
    for (const entry of this.live.values()) this.release(entry.object);
  }

  private add(object: object): HandleEntry {
    if (this.live.size >= HOST_LIMITS.handles) {
      throw new RangeError(`there are ${HOST_LIMITS.handles} live handles, which is the limit`);
    }
    const entry: HandleEntry = {
      id: ++this.lastId,
      table: this.byObject.table,
      object,
      type: undefined,
      live: true,
      holders: NOBODY,
      tied: undefined,
      owner: undefined,
      topLevel: false,
      dispose: undefined,
    };
    this.setLive(entry, true);
    return entry;
  }

  private setLive(entry: HandleEntry, live: boolean): void {
    entry.live = live;
    if (live) {
      this.live.set(entry.id, entry);
      this.byObject.set(entry);
      entry.owner?.resources.add(entry);
    } else {
      this.live.delete(entry.id);
      entry.owner?.resources.delete(entry);
    }
  }
}

function forget(entry: HandleEntry): void {
  for (const holder of entry.holders) holder.forget(entry.id);
  entry.holders = NOBODY;
  entry.owner = entry.dispose = entry.tied = undefined;
}
