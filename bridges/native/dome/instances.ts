// Instances of a plugin's classes. With no collector, one lasts while a script owns it or a WrenHandle reaches it.
import type { Core } from "../../../src/host/core.js";
import type { HandleType } from "../../../src/spec/model.js";
import { type Address, allocate, free } from "../runtime.js";
import type { ClassValue } from "./modules.js";

export class Instance {
  /** Its handle is live in scripts. */
  isOwned = false;
  /** How many WrenHandles are of it. */
  pins = 0;
  isFinalized = false;

  constructor(
    readonly home: Instances,
    readonly type: HandleType,
    /** 0 for an instance of a class that is not foreign. */
    readonly address: Address,
    readonly finalizer: Address,
  ) {}
}

export class Instances {
  /** Oldest first. */
  private readonly all = new Set<Instance>();
  private readonly unowned = new Set<Instance>();
  private readonly handles = new Map<Address, unknown>();
  private lastHandle = 0;
  /** Something may have become unreachable since the last sweep. */
  private needsSweep = false;

  constructor(
    private readonly core: Core,
    private readonly runFinalizer: (code: Address, data: Address) => void,
  ) {}

  /** `bytes` is for a foreign class. */
  create({ module, name }: ClassValue, bytes?: number): Instance {
    const type = module.model.classes.get(name)?.type as HandleType;
    const finalizer = bytes === undefined ? 0 : (module.allocators.get(name)?.finalize ?? 0);
    const instance = new Instance(this, type, bytes === undefined ? 0 : allocate(bytes), finalizer);
    this.all.add(instance);
    this.disown(instance);
    return instance;
  }

  /** It is on its way to the calling script, which owns it unless another does. */
  handOver(instance: Instance): void {
    if (instance.isOwned) return;
    this.claim(instance);
    this.core.own(instance, () => this.dispose(instance));
    this.core.handles.give(instance, instance.type);
  }

  /** Ends the scripts' hold on it. No rollback can bring back what has been finalized, so that waits for the commit. */
  dispose(instance: Instance): void {
    this.core.release(instance);
    instance.isOwned = false;
    this.core.onRollback(() => this.claim(instance));
    this.core.afterCommit(() => {
      if (!instance.isOwned) this.disown(instance);
      this.sweep();
    });
  }

  pin(value: unknown): Address {
    this.handles.set(++this.lastHandle, value);
    if (value instanceof Instance) value.pins++;
    return this.lastHandle;
  }

  pinned(handle: Address): unknown {
    if (!this.handles.has(handle)) throw new Error("that is not a WrenHandle, or it has been released");
    return this.handles.get(handle);
  }

  unpin(handle: Address): void {
    const value = this.pinned(handle);
    this.handles.delete(handle);
    if (value instanceof Instance) value.pins--;
    this.needsSweep = true;
  }

  /** Finalizes what nothing reaches. No slots may be in use. */
  sweep(): void {
    while (this.needsSweep) {
      this.needsSweep = false;
      const loose = [...this.unowned].filter(({ pins }) => pins === 0);
      if (loose.length === 0) return;
      const reached = new Set<unknown>();
      for (const value of this.handles.values()) if (!(value instanceof Instance)) reach(value, reached);
      for (const instance of loose.reverse()) if (!reached.has(instance)) this.finalize(instance);
    }
  }

  /** The newest first, as it may hold older ones. */
  finalizeAll(): void {
    for (const instance of [...this.all].reverse()) {
      if (instance.isOwned) this.core.release(instance);
      this.finalize(instance);
    }
  }

  private claim(instance: Instance): void {
    instance.isOwned = true;
    this.unowned.delete(instance);
  }

  private disown(instance: Instance): void {
    if (!instance.isFinalized) this.unowned.add(instance);
    this.needsSweep = true;
  }

  private finalize(instance: Instance): void {
    if (instance.isFinalized) return;
    instance.isFinalized = true;
    this.all.delete(instance);
    this.unowned.delete(instance);
    if (instance.finalizer) this.runFinalizer(instance.finalizer, instance.address);
    if (instance.address) free(instance.address);
  }
}

function reach(value: unknown, reached: Set<unknown>): void {
  if (typeof value !== "object" || reached.has(value)) return;
  reached.add(value);
  if (Array.isArray(value) || value instanceof Map) for (const item of value.values()) reach(item, reached);
}
