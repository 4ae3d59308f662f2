// Decides when files that were touched are whole, and which of them make one change.
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** How long a file must lie still. */
const SETTLE_MS = 80;
/** An editor that truncates or renames leaves the file empty or absent for a while. */
const EMPTY_SETTLE_MS = 1000;
/** A file that is written for longer than this, such as a log, is no part of a save. */
const RESTLESS_MS = 250;
/** No stream of other files keeps a saved one waiting for longer. */
const MAX_WAIT_MS = 3000;
const MAX_HASHED_BYTES = 64 * 2 ** 20;

interface Touched {
  readonly path: string;
  readonly isNew: boolean;
  readonly first: number;
  last: number;
  /** Known once it has lain still. */
  content?: string | undefined;
}

const [EMPTY, GONE] = ["empty", "gone"];

/** Times are in milliseconds. */
export class Settling {
  private readonly touched = new Map<string, Touched>();
  /** What each file held when it was last given out. */
  private readonly contents = new Map<string, string | undefined>();

  constructor(
    private readonly root: string,
    private readonly isNeeded: (path: string) => boolean,
  ) {}

  get isEmpty(): boolean {
    return this.touched.size === 0;
  }

  touch(path: string, now: number, isNew: boolean): void {
    this.touched.set(path, { path, isNew, first: now, ...this.touched.get(path), last: now, content: undefined });
  }

  /** The files that have changed and are whole. They wait for each other, so a "save all" or a checkout is one change. */
  take(now: number): string[] {
    const [ripe, unripe]: [Touched[], Touched[]] = [[], []];
    for (const file of this.touched.values()) {
      if (now - file.last >= SETTLE_MS) file.content ??= fingerprint(join(this.root, file.path), !isRestless(file));
      // An editor's temporary file, which came and went.
      if (file.isNew && file.content === GONE) this.touched.delete(file.path);
      else (isRipe(file, now) ? ripe : unripe).push(file);
    }
    const isAwaited = (file: Touched): boolean => (file.content ? this.isNeeded(file.path) : !isRestless(file));
    if (unripe.some(isAwaited) && ripe.every(({ last }) => now - last < MAX_WAIT_MS)) return [];

    const changed = ripe.filter(({ path, content }) => this.contents.get(path) !== content);
    for (const { path, content } of ripe) {
      this.touched.delete(path);
      if (content === GONE) this.contents.delete(path);
      else this.contents.set(path, content);
    }
    return changed.map(({ path }) => path);
  }
}

function isRestless({ first, last }: Touched): boolean {
  return last - first > RESTLESS_MS;
}

function isRipe({ content, last }: Touched, now: number): boolean {
  return content === EMPTY || content === GONE ? now - last >= EMPTY_SETTLE_MS : content !== undefined;
}

function fingerprint(file: string, mayRead: boolean): string {
  try {
    const stats = statSync(file);
    if (stats.size === 0) return EMPTY;
    if (!mayRead || !stats.isFile() || stats.size > MAX_HASHED_BYTES) return `${stats.size} ${stats.mtimeMs}`;
    return createHash("sha256").update(readFileSync(file)).digest("base64");
  } catch {
    return GONE;
  }
}
