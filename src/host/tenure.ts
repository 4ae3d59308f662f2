// How long an API's objects last: with the script that owns them, or to the end of the frame.
import type { Registration } from "./callback.js";
import type { Core } from "./core.js";
import type { HandleEntry } from "./handle-entry.js";
import { objectsIn } from "./values/objects-in.js";

export class Tenure {
  private readonly lent: HandleEntry[] = [];
  /** The serial number of the latest entry that found no owner. */
  private lastUnclaimed = 0;

  constructor(private readonly core: Core) {
    core.state.keep({ lent: this.lent });
  }

  own(object: object, dispose: (() => void) | undefined): void {
    const { handles, calls } = this.core;
    const owner = calls.current;
    const entry = handles.own(object, owner, dispose);
    if (!owner) {
      entry.isUnclaimed = true;
      this.lastUnclaimed = Math.max(this.lastUnclaimed, entry.serial);
    } else if (owner.resources.size > owner.handleQuota) {
      handles.dispose(entry);
      throw new RangeError(`${owner.name} owns ${owner.resources.size} objects, which is its limit of handles`);
    }
  }

  /**
   * A wait is ending with `result`. Whatever in that was made since the serial number `since`, and found no owner, is
   * the waiter's. Nothing else tells whose work goes on after an `await`.
   */
  claim({ source, owner, topLevel }: Registration, result: unknown, since: number): void {
    if (this.lastUnclaimed <= since) return;
    const { handles, owners } = this.core;
    for (const object of source.type.params.flatMap(({ type }) => objectsIn(result, type))) {
      const entry = handles.entryOf(object);
      if (!entry?.live || !entry.isUnclaimed || entry.serial <= since) continue;
      if (owners.has(owner)) handles.own(object, owner, entry.dispose).topLevel = topLevel;
      else handles.dispose(entry);
    }
  }

  lend(object: object): void {
    this.lent.push(this.core.handles.entryFor(object));
  }

  endFrame(): void {
    if (this.lent.length > 0) for (const entry of this.lent.splice(0)) this.core.handles.lapse(entry);
  }

  /** The host is going. */
  dispose(): void {
    const { handles } = this.core;
    for (const entry of [...handles.live.values()].reverse()) if (entry.isUnclaimed) handles.dispose(entry);
  }
}
