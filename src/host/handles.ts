// The objects that scripts refer to. A script holds only an id, and no two objects get the same one.
import { isA } from "../spec/lineage.js";
import type { HandleType } from "../spec/model.js";
import { hostName } from "../spec/names.js";
import { HandleEntry, type HandleHolder } from "./handle-entry.js";
import { HandleKinds } from "./handle-kinds.js";
import { HandleNumbers } from "./handle-numbers.js";
import { HandleTags } from "./handle-tags.js";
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
  private readonly endedNumbers = new HandleNumbers();
  /** The names of the types whose handles go by a number of their own. */
  private readonly numbered = new Set<string>();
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

  /** Rises with each entry, and does not go back with a restore. */
  get serial(): number {
    return this.lastSerial;
  }

  /** The declaration that an `extern handle` stands for. */
  resolve(type: HandleType): HandleType {
    const declared = type.extern ? this.declared.get(type.name) : type;
    if (!declared) throw new Error(`No API of this host declares "extern handle ${type.name}". List that API first.`);
    return declared;
  }

  /** An object has none if its handle has lapsed, or if it first crossed in frames which a restore has taken back. */
  entryOf(object: object): HandleEntry | undefined {
    const entry = this.byObject.get(object);
    if (entry === undefined || entry.live) return entry;
    if (entry.hasLapsed) return undefined;
    let range = this.abandoned;
    while (range && range.after >= entry.serial) range = range.earlier;
    return range && entry.serial <= range.last ? undefined : entry;
  }

  typeOf(object: object): HandleType | undefined {
    const last = this.byObject.get(object);
    return (last?.hasLapsed ? last : this.entryOf(object))?.type;
  }

  /** What a script prints between brackets for a handle of this type: "Entity 7", or "Voice handle 12". */
  nameOf(id: number, type: string): string {
    if (!this.numbered.has(type)) return `${type} handle ${id}`;
    return `${type} ${this.live.get(id)?.number ?? this.endedNumbers.find(id) ?? "that has ended"}`;
  }

  /** The entry for an object that is about to cross. Without a holder, it is for native code. */
  give(object: object, type: HandleType, holder?: HandleHolder): HandleEntry {
    const known = this.entryOf(object);
    const isNew = holder !== undefined && (!known || (known.live && !holder.held.has(known)));
    if (isNew && holder.held.size >= holder.handleQuota) {
      throw new BadValue(
        `cannot cross: ${holder.name} has ${holder.held.size} live handles, which is its limit`,
        "range",
      );
    }
    const entry = known ?? this.add(object);
    if (isNew) {
      entry.holders = entry.holders.concat(holder);
      holder.held.add(entry);
    } else if (!holder) entry.isKept = true;
    if (entry.type !== type && !isA(entry.type, type)) this.setType(entry, type);
    return entry;
  }

  own(object: object, owner: Owner | undefined, dispose: (() => void) | undefined): HandleEntry {
    const known = this.byObject.get(object);
    const entry = known?.live ? known : this.add(object);
    entry.owner?.resources.delete(entry);
    entry.owner = owner;
    entry.topLevel = owner?.loading ?? false;
    entry.dispose = dispose;
    entry.isKept = true;
    entry.isUnclaimed = false;
    owner?.resources.add(entry);
    if (entry !== known && this.transactions.isOpen) {
      this.transactions.began(entry);
      this.transactions.onRollback(() => this.abandon(entry));
    }
    return entry;
  }

  /** Ends one that began after a copy which is about to be loaded. The callbacks that are tied to it follow that copy. */
  abandon(entry: HandleEntry): void {
    const { hasLapsed } = entry;
    entry.tied = undefined;
    entry.setLive(true);
    this.dispose(entry);
    entry.hasLapsed = hasLapsed;
  }

  /** Ends a handle whose object the embedder still has. */
  lapse(entry: HandleEntry): void {
    if (!entry.live) return;
    const isOnlyHandle = entry.dispose === undefined;
    this.dispose(entry);
    entry.hasLapsed = isOnlyHandle;
  }

  /** For an owner that has gone. What it alone held, and nobody owns, leaves the table. */
  letGo(owner: Owner): void {
    for (const entry of owner.held) {
      this.transactions.willChange(entry);
      entry.holders = entry.holders.filter((holder) => holder.held !== owner.held);
      if (entry.holders.length === 0 && !entry.isKept && !entry.tied?.size) this.lapse(entry);
    }
    owner.held.clear();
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
    entry.hasLapsed = false;
    if (entry.number !== undefined) this.endedNumbers.add(entry.id, entry.number);
    if (entry.tied) for (const subscription of entry.tied) subscription.cancel();
    if (this.transactions.isOpen) this.transactions.afterCommit(() => entry.forget());
    else entry.forget();
  }

  save(copy: Copy): Saved {
    const entries = [...this.live.values()];
    copy.members(entries);
    copy.add(this.endedNumbers);
    return { entries, lastId: this.lastId, lastSerial: this.lastSerial, abandoned: this.abandoned };
  }

  checkLoad({ entries }: Saved): void {
    for (const { live, hasLapsed, object, type, id } of entries) {
      const hasEnded = !live && (!hasLapsed || this.entryOf(object)?.live === false);
      if (type && hasEnded) this.state.checkCanReturn(type, () => `the ${type.name} with handle ${id}`);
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
    // The type checker has seen to the members of the engine's own objects, of which there are very many.
    for (
      let each: HandleType | undefined = entry.stateful ? undefined : type;
      each && each !== known;
      each = each.base
    ) {
      const missing = this.selfServed.get(each)?.find((name) => !(name in object));
      if (missing) throw new BadValue(`lacks "${missing}", which ${each.name} declares`);
    }
    if (known && entry.live) this.transactions.willChange(entry);
    entry.type = type;
    if (entry.number !== undefined) this.numbered.add(type.name);
  }

  private add(object: object): HandleEntry {
    const entry = new HandleEntry(this.byObject, ++this.lastId, ++this.lastSerial, object);
    entry.setLive(true);
    return entry;
  }
}
