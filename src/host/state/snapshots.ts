// Copies of a whole host, and the way back to one.
import type { Core } from "../core.js";
import { messageOf } from "../errors.js";
import { Copy } from "./copy.js";

/** A moment of one host, in memory. It needs no disposing, and shares what has not changed with other snapshots. */
export interface Snapshot {
  /** Frames finished when it was taken. */
  readonly frame: number;
  /** @internal About how much memory it keeps alive that `other` does not. */
  bytesBeyond(other: Snapshot | undefined): number;
}

export class Snapshots {
  constructor(private readonly core: Core) {}

  take(): Snapshot {
    const copy = new Copy(false);
    this.attempt("Cannot take a snapshot", () => copy.add(this.core.state));
    return new Moment(this.core.frame, this.core, copy);
  }

  /** As with a load that fails, what has begun since ends in the usual way, and then the copy is loaded. */
  restore(snapshot: Snapshot): void {
    const { owners, handles } = this.core;
    const copy = Moment.copyOf(snapshot, this.core);
    if (!copy) throw new TypeError("restore takes a snapshot that this host has made");
    this.attempt(`Cannot restore frame ${snapshot.frame}`, () => copy.checkLoad());
    const saved = copy.held();
    for (const { callbacks } of owners) for (const each of callbacks) if (!saved.has(each)) each.abandon();
    for (const entry of [...handles.live.values()].reverse()) if (!saved.has(entry)) handles.abandon(entry);
    copy.load();
  }

  private attempt(failure: string, work: () => void): void {
    const { inFrame, calls, transactions, owners } = this.core;
    try {
      if (inFrame || calls.depth > 0 || transactions.isOpen)
        throw new Error("a script is running. Do it between frames.");
      for (const { name, loaded } of owners) if (!loaded) throw new Error(`${name} is loading. Await that first.`);
      work();
    } catch (cause) {
      throw new Error(`${failure}: ${messageOf(cause)}`, { cause });
    }
  }
}

class Moment implements Snapshot {
  readonly #core: Core;
  readonly #copy: Copy;

  constructor(
    readonly frame: number,
    core: Core,
    copy: Copy,
  ) {
    this.#core = core;
    this.#copy = copy;
  }

  static copyOf(snapshot: unknown, core: Core): Copy | undefined {
    return snapshot instanceof Moment && snapshot.#core === core ? snapshot.#copy : undefined;
  }

  bytesBeyond(other: Snapshot | undefined): number {
    return this.#copy.bytesBeyond(Moment.copyOf(other, this.#core));
  }
}
