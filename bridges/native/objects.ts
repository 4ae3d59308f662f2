// Handles as one plugin sees them: its own pointers for the types that it provides, and ids for all others.
import type { Core } from "../../src/host/core.js";
import type { Copy, Stateful } from "../../src/host/state/copy.js";
import { mismatch } from "../../src/host/values/bad-value.js";
import { isA, lineage } from "../../src/spec/lineage.js";
import type { HandleType } from "../../src/spec/model.js";
import type { Build } from "./build.js";
import type { HandleSide } from "./codec.js";
import type { Plugin } from "./plugin.js";
import type { Address } from "./runtime.js";
import { visit } from "./visit.js";

/** What a handle of a plugin's type stands for in the host. */
class NativeObject {
  constructor(
    /** The most derived one that the plugin has given it as. */
    public type: HandleType,
    public address: Address,
    /** The build whose finalizer it is to get. */
    public home: Objects,
  ) {}
}

type Saved = readonly (readonly [NativeObject, HandleType])[];

const stale = (type: HandleType): Error =>
  mismatch(type.name, "a stale handle", " What it stood for has ended.", "range");

/** One for each build. */
export class Objects implements HandleSide, Stateful<Saved> {
  /** The types that it provides. A finalizer may be NULL. */
  readonly finalizers = new Map<HandleType, Address>();
  /** A struct and its first field have one address, so there may be several. */
  private readonly byAddress = new Map<Address, NativeObject[]>();
  private readonly kept = new Set<Address>();
  private readonly core: Core;

  constructor(
    private readonly plugin: Plugin,
    private readonly build: Build,
  ) {
    this.core = plugin.core;
  }

  toC(object: object, type: HandleType): Address {
    const declared = this.core.handles.resolve(type);
    if (!this.finalizers.has(declared)) return this.core.handles.give(object, declared).id;
    if (!(object instanceof NativeObject) || object.address === 0 || object.home !== this) throw stale(type);
    return object.address;
  }

  fromC(pointer: Address, type: HandleType): object {
    const declared = this.core.handles.resolve(type);
    if (this.finalizers.has(declared)) return this.objectAt(pointer, declared);
    const entry = this.core.handles.live.get(pointer);
    if (!entry) throw stale(type);
    if (!isA(entry.type, declared)) throw mismatch(type.name, `a handle of type ${entry.type?.name}`);
    return entry.object;
  }

  isStale(pointer: Address, type: HandleType): boolean {
    return pointer !== 0 && !this.finalizers.has(type) && !this.core.handles.live.has(pointer);
  }

  isA(pointer: Address, type: HandleType): boolean {
    if (!this.finalizers.has(type)) return isA(this.core.handles.live.get(pointer)?.type, type);
    return this.byAddress.get(pointer)?.some((object) => isA(object.type, type)) ?? false;
  }

  setType(address: Address, type: HandleType): void {
    if (!this.finalizers.has(type)) throw new Error(`only the plugin that provides ${type.name} can say what is one`);
    if (address === 0) throw mismatch(type.name, "NULL");
    this.objectAt(address, type);
  }

  keep(address: Address): void {
    this.kept.add(address);
    for (const object of this.byAddress.get(address) ?? []) this.own(object);
  }

  endAt(address: Address): void {
    for (const object of this.byAddress.get(address) ?? []) this.end(object);
    this.kept.delete(address);
  }

  /** The newest first, as it may point at older ones. */
  endAll(): void {
    for (const address of [...this.byAddress.keys()].reverse()) this.endAt(address);
  }

  /** Takes over those of an earlier build's objects for which `adopt` gives a pointer. */
  adoptFrom(previous: Objects, adopt: (type: string, address: Address) => Address): void {
    for (const object of [...previous.byAddress.values()].flat()) {
      const address = object.address && adopt(object.type.name, object.address);
      if (!address) continue;
      if (previous.kept.has(object.address)) this.kept.add(address);
      previous.remove(object);
      [object.address, object.home] = [address, this];
      this.insert(object);
    }
  }

  /** What they hold is for the plugin's own hooks. */
  save(copy: Copy): Saved {
    copy.fields({ kept: this.kept });
    return [...this.byAddress.values()].flat().map((object) => [object, object.type]);
  }

  load(saved: Saved): void {
    for (const [object, type] of saved) object.type = type;
  }

  checkLoad(saved: Saved): void {
    const ended = saved.find(([{ address }]) => address === 0)?.[0];
    if (ended)
      throw new Error(`a ${ended.type.name} of the plugin ${this.plugin.name} has ended since, and cannot come back.`);
  }

  /** One pointer is one object under every type of its lineage. */
  private objectAt(address: Address, type: HandleType): NativeObject {
    const root = type.base ? (lineage(type).at(-1) as HandleType) : type;
    const known = this.byAddress.get(address)?.find((each) => isA(each.type, root));
    if (known && isA(known.type, type)) return known;
    if (known && !isA(type, known.type)) throw mismatch(type.name, `a handle of type ${known.type.name}`);
    const object = known ?? new NativeObject(type, address, this);
    const hadFinalizer = known && this.finalizerOf(known.type);
    object.type = type;
    if (!known) this.insert(object);
    if (!known || (!hadFinalizer && this.finalizerOf(type))) this.own(object);
    if (type.base) this.core.handles.give(object, type);
    return object;
  }

  /** Its own, or else that of the nearest type that it extends. */
  private finalizerOf(type: HandleType): Address | undefined {
    return this.finalizers.get(type) || (type.base && this.finalizerOf(type.base));
  }

  private own(object: NativeObject): void {
    const { handles, transactions } = this.core;
    const owner = this.finalizerOf(object.type) && !this.kept.has(object.address) ? visit?.caller : undefined;
    const own = (): void => void handles.own(object, owner, () => object.home.end(object));
    if (owner) own();
    else transactions.outside(own);
  }

  private end(object: NativeObject): void {
    const { address, type } = object;
    if (address === 0) return;
    this.remove(object);
    object.address = 0;
    // No rollback can bring back what has been finalized.
    this.core.release(object);
    this.core.transactions.afterRollback(() => this.core.release(object));
    const finalizer = this.finalizerOf(type);
    if (finalizer) this.plugin.callQuietly(this.build, finalizer, address);
  }

  private insert(object: NativeObject): void {
    this.byAddress.set(object.address, [...(this.byAddress.get(object.address) ?? []), object]);
  }

  private remove(object: NativeObject): void {
    const others = this.byAddress.get(object.address)?.filter((other) => other !== object) ?? [];
    if (others.length > 0) this.byAddress.set(object.address, others);
    else this.byAddress.delete(object.address);
  }
}
