// A map that is saved and loaded in no time, however large it is.
import type { Blocks, Copy, Stateful } from "../state/copy.js";

/** About what one entry of a `Map` takes. */
const ENTRY_BYTES = 40;

interface Version<K, V> {
  readonly base: ReadonlyMap<K, V>;
  /** What has been set since, and null for what has been deleted. */
  readonly changes: Map<K, V | null>;
  readonly size: number;
  readonly blocks: Blocks;
}

/**
 * Its versions share one base, and a change after a save copies only the earlier changes. Values must not change.
 * Entries come in the order in which they were last set, which saving does not affect.
 */
export class VersionedMap<K, V extends NonNullable<unknown>> implements Stateful<Version<K, V>> {
  size = 0;
  private base: ReadonlyMap<K, V> = new Map();
  private changes = new Map<K, V | null>();
  private baseBlock = { byteLength: 0 };
  /** The saved version that it equals, which has `changes` too. */
  private version: Version<K, V> | undefined;

  get(key: K): V | undefined {
    const value = this.changes.get(key);
    return value === undefined ? this.base.get(key) : (value ?? undefined);
  }

  has(key: K): boolean {
    return this.get(key) !== undefined;
  }

  set(key: K, value: V): V {
    if (!this.has(key)) this.size++;
    const changes = this.ownChanges();
    changes.delete(key);
    changes.set(key, value);
    return value;
  }

  /** Gives what it held. */
  delete(key: K): V | undefined {
    const value = this.get(key);
    if (value === undefined) return undefined;
    this.size--;
    if (this.base.has(key)) this.ownChanges().set(key, null);
    else this.ownChanges().delete(key);
    return value;
  }

  /** `visit` may delete the entry that it is given. */
  forEach(visit: (value: V, key: K) => void): void {
    const { base, changes } = this;
    base.forEach((value, key) => {
      if (!changes.has(key)) visit(value, key);
    });
    changes.forEach((value, key) => {
      if (value !== null) visit(value, key);
    });
  }

  keys(): K[] {
    const keys: K[] = [];
    this.forEach((_, key) => {
      keys.push(key);
    });
    return keys;
  }

  save(copy: Copy): Version<K, V> {
    if (!this.version) {
      // From about here on, one new base costs less than copying the changes again and again.
      if (this.changes.size > 8 * Math.sqrt(this.base.size)) this.rebase();
      const { base, changes, size, baseBlock } = this;
      this.version = { base, changes, size, blocks: [baseBlock, { byteLength: changes.size * ENTRY_BYTES }] };
    }
    copy.holds(this, this.version.blocks);
    return this.version;
  }

  load(version: Version<K, V>): void {
    this.version = version;
    this.size = version.size;
    this.base = version.base;
    this.changes = version.changes;
    this.baseBlock = version.blocks[0] as Blocks[number];
  }

  private ownChanges(): Map<K, V | null> {
    if (this.version) [this.changes, this.version] = [new Map(this.changes), undefined];
    return this.changes;
  }

  private rebase(): void {
    const merged = new Map<K, V>();
    if (this.base.size > 0) this.forEach((value, key) => void merged.set(key, value));
    this.base = this.base.size > 0 ? merged : (this.changes as Map<K, V>);
    this.changes = new Map();
    this.baseBlock = { byteLength: this.base.size * ENTRY_BYTES };
  }
}
