// The objects that scripts refer to. A script holds only an id, and no two objects get the same one.
import { isA } from "../spec/lineage.js";
import type { HandleType } from "../spec/model.js";
import { hostName } from "../spec/names.js";
import { HandleEntry, type HandleHolder } from "./handle-entry.js";
import { HandleKinds } from "./handle-kinds.js";
import { HandleTags } from "./handle-tags.js";
import { HOST_LIMITS } from "./limits.js";
import type { Owner } from "./owner.js";
import type { Copy, Stateful } from "./state/copy.js";
import type { State } from "./state/state.js";
import type { Transactions } from "./state/transactions.js";
import { BadValue, mismatch } from "./values/bad-value.js";

/** The entries that were made between a snapshot and its restore, by their serial numbers. */
interface Abandoned {
  readonly after: number;
  readonly last: number;
  readonly earlier: Abandoned | undefined;
}

interface Saved {
  readonly entries: readonly HandleEntry[];
  readonly lastId: number;
  readonly lastSerial: number;
  readonly abandoned: Abandoned | undefined;
}

export class Handles implements Stateful<Saved> {
  /** Ended ones stay here, so that an ended object crosses as a stale handle. */
  private readonly byObject = new HandleTags();
  readonly live = this.byObject.live;
  readonly kinds = new HandleKinds();
  private readonly declared = new Map<string, HandleType>();
  /** Types whose members are the object's own methods and properties, with the names of those. */
  private readonly selfServed = new Map<HandleType, string[]>();
  /** While statements run again: finds a handle that they were given before, though it has ended since. */
  recall: ((id: number) => HandleEntry | undefined) | undefined;
  private lastId = 0;
  /** Unlike ids, these do not go back with a restore. */
  private lastSerial = 0;
  private abandoned: Abandoned | undefined;

  constructor(
    private readonly transactions: Transactions,
    private readonly state: State,
  ) {}

  /** Ids only rise, but for a restore. */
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

  /** An object that first crossed in frames which a restore has taken back has not crossed. */
  entryOf(object: object): HandleEntry | undefined {
    const entry = this.byObject.get(object);
    if (entry === undefined || entry.live) return entry;
    let range = this.abandoned;
    while (range && range.after >= entry.serial) range = range.earlier;
    return range && entry.serial <= range.last ? undefined : entry;
  }

  typeOf(object: object): HandleType | undefined {
    return this.entryOf(object)?.type;
  }

  /** The entry for an object that is about to cross. Without a holder, it only gets its id and type. */
  give(object: object, type: HandleType, holder?: HandleHolder): HandleEntry {
    const entry = this.entryFor(object);
    if (entry.type !== type && !isA(entry.type, type)) this.setType(entry, type);
    if (holder && entry.live && !entry.holders.includes(holder)) entry.holders = entry.holders.concat(holder);
    return entry;
  }

  own(object: object, owner: Owner | undefined, dispose: (() => void) | undefined): HandleEntry {
    const known = this.byObject.get(object);
    const entry = known?.live ? known : this.add(object);
    entry.owner?.resources.delete(entry);
    entry.owner = owner;
    entry.topLevel = owner?.loading ?? false;
    entry.dispose = dispose;
    owner?.resources.add(entry);
    if (entry !== known && this.transactions.isOpen) {
      this.transactions.began(entry);
      this.transactions.onRollback(() => this.abandon(entry));
    }
    return entry;
  }

  /** Ends one that began after a copy which is about to be loaded. The callbacks that are tied to it follow that copy. */
  abandon(entry: HandleEntry): void {
    entry.tied = undefined;
    entry.setLive(true);
    this.dispose(entry);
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

  /** The object's entry, whether or not it has crossed. */
  entryFor(object: object): HandleEntry {
    return this.entryOf(object) ?? this.add(object);
  }

  /** Makes the object's handle stale, and ends the callbacks that are tied to it. */
  release(object: object): void {
    const entry = this.entryFor(object);
    if (!entry.live) return;
    this.transactions.willChange(entry);
    entry.setLive(false);
    if (entry.tied) for (const subscription of entry.tied) subscription.cancel();
    if (this.transactions.isOpen) this.transactions.afterCommit(() => entry.forget());
    else entry.forget();
  }

  save(copy: Copy): Saved {
    const entries = [...this.live.values()];
    copy.members(entries);
    return { entries, lastId: this.lastId, lastSerial: this.lastSerial, abandoned: this.abandoned };
  }

  checkLoad({ entries }: Saved): void {
    for (const { live, type, id } of entries) {
      if (type && !live) this.state.checkCanReturn(type, () => `the ${type.name} with handle ${id}`);
    }
  }

  /** The entries put themselves back, in their order. */
  load({ lastId, lastSerial: after, abandoned: earlier }: Saved): void {
    this.live.clear();
    this.lastId = lastId;
    this.abandoned = after === this.lastSerial ? earlier : { after, last: this.lastSerial, earlier };
  }

  /** The host is going. An embedder's object may outlive it, and must not keep its scripts alive. */
  clear(): void {
    for (const entry of this.live.values()) this.release(entry.object);
  }

  /** It crosses for the first time, or as more than it was known to be. */
  private setType(entry: HandleEntry, declared: HandleType): void {
    const { object, type: known } = entry;
    if (known && !isA(declared, known)) throw mismatch(declared.name, `a handle of type ${known.name}`);
    const type = this.kinds.narrow(object, declared);
    for (let each: HandleType | undefined = type; each && each !== known; each = each.base) {
      const missing = this.selfServed.get(each)?.find((name) => !(name in object));
      if (missing) throw new BadValue(`lacks "${missing}", which ${each.name} declares`);
    }
    if (known && entry.live) this.transactions.willChange(entry);
    entry.type = type;
  }

  private add(object: object): HandleEntry {
    if (this.live.size >= HOST_LIMITS.handles) {
      throw new RangeError(`there are ${HOST_LIMITS.handles} live handles, which is the limit`);
    }
    const entry = new HandleEntry(this.byObject, ++this.lastId, ++this.lastSerial, object);
    entry.setLive(true);
    return entry;
  }
}
