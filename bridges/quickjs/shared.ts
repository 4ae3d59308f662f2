// Small state that seldom changes. Copies share it, and the first change after a save or a load is made in a clone.
import type { Stateful } from "../../src/host/state/copy.js";

export class Shared<T> implements Stateful<T> {
  private isShared = false;

  /** `value` is only for reading. */
  constructor(
    public value: T,
    private readonly clone: (value: T) => T,
  ) {}

  /** Gives the value, to be changed at once. */
  edit(): T {
    if (this.isShared) this.replace(this.clone(this.value));
    return this.value;
  }

  replace(value: T): void {
    this.value = value;
    this.isShared = false;
  }

  save(): T {
    this.isShared = true;
    return this.value;
  }

  load(value: T): void {
    this.value = value;
    this.isShared = true;
  }
}

export const sharedMap = <K, V>(): Shared<Map<K, V>> => new Shared(new Map<K, V>(), (map) => new Map(map));
export const sharedSet = <T>(): Shared<Set<T>> => new Shared(new Set<T>(), (set) => new Set(set));
