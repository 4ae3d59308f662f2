// A map with an entry for each script, or more. A load copies only the entries that it changes.
import type { Copy, Stateful } from "./copy.js";
import type { State } from "./state.js";
import type { Transactions } from "./transactions.js";

/** What each changed key held, if it held anything. */
type Earlier<K, V> = Map<K, { readonly value: V } | undefined>;

/** It is part of the host's state. Values must not change, and a load that fails may leave the keys in another order. */
export class UndoableMap<K, V> implements Stateful<Earlier<K, V> | undefined> {
  private readonly map = new Map<K, V>();
  private readonly transactions: Transactions;
  private earlier: Earlier<K, V> = new Map();

  constructor({ state, transactions }: { readonly state: State; readonly transactions: Transactions }) {
    this.transactions = transactions;
    state.add(this);
  }

  get(key: K): V | undefined {
    return this.map.get(key);
  }

  keys(): IterableIterator<K> {
    return this.map.keys();
  }

  set(key: K, value: V): void {
    if (this.transactions.isOpen) this.remember(key);
    this.map.set(key, value);
  }

  delete(key: K): void {
    if (this.transactions.isOpen) this.remember(key);
    this.map.delete(key);
  }

  clear(): void {
    if (this.transactions.isOpen) for (const key of this.map.keys()) this.remember(key);
    this.map.clear();
  }

  save(copy: Copy): Earlier<K, V> | undefined {
    if (!copy.isBrief) return void copy.fields({ map: this.map });
    this.earlier = new Map();
    return this.earlier;
  }

  load(earlier: Earlier<K, V> | undefined): void {
    for (const [key, entry] of earlier ?? []) {
      if (entry) this.map.set(key, entry.value);
      else this.map.delete(key);
    }
  }

  private remember(key: K): void {
    if (!this.earlier.has(key)) this.earlier.set(key, this.map.has(key) ? { value: this.get(key) as V } : undefined);
  }
}
