// The numbers that handles go by, such as an entity's id, once they have ended. A script may still print one.
import type { Stateful } from "./state/copy.js";

interface Ended {
  readonly handle: number;
  readonly number: number;
  readonly earlier: Ended | undefined;
  /** With those earlier. */
  readonly count: number;
}

/** It remembers at least this many, and at most twice as many. */
const REMEMBERED = 32_768;

type Lists = readonly [latest: Ended | undefined, before: Ended | undefined];

/** Its lists never change, so a copy of it costs nothing. */
export class HandleNumbers implements Stateful<Lists> {
  private latest: Ended | undefined;
  private before: Ended | undefined;

  add(handle: number, number: number): void {
    if (this.latest?.count === REMEMBERED) [this.latest, this.before] = [undefined, this.latest];
    this.latest = { handle, number, earlier: this.latest, count: (this.latest?.count ?? 0) + 1 };
  }

  find(handle: number): number | undefined {
    for (const list of this.save()) for (let at = list; at; at = at.earlier) if (at.handle === handle) return at.number;
    return undefined;
  }

  save(): Lists {
    return [this.latest, this.before];
  }

  load(lists: Lists): void {
    [this.latest, this.before] = lists;
  }
}
