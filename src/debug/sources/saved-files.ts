// Files that are saved during a stop. The watcher hears of them only some frames later, since a stop holds it up too.
import { statSync } from "node:fs";
import { join } from "node:path";
import type { Engine } from "../../engine/engine.js";

export class SavedFiles {
  /** What each file that the game uses was like when it stopped. */
  private atStop: Map<string, string | undefined> | undefined;
  /** What each was like when it was last given out. */
  private readonly given = new Map<string, string | undefined>();

  constructor(private readonly root: string) {}

  /** The game has stopped. Only the first call since `take` counts. */
  begin({ scripts, assetUsers }: Engine): void {
    if (this.atStop) return;
    const files = [...assetUsers.keys(), ...scripts.all.flatMap(({ sources }) => [...sources, ...sources.readLate])];
    const own = files.filter((file) => !file.includes("node_modules/"));
    this.atStop = new Map(own.map((file) => [file, this.stampOf(file)]));
  }

  /** One that is empty or gone may be halfway through its save, and is left to the watcher. */
  get changed(): string[] {
    return [...(this.atStop ?? [])].flatMap(([file, stamp]) => ((this.stampOf(file) ?? stamp) === stamp ? [] : file));
  }

  take(): string[] {
    if (!this.atStop) return [];
    const { changed } = this;
    this.atStop = undefined;
    for (const file of changed) this.given.set(file, this.stampOf(file));
    return changed;
  }

  /** For what the watcher tells. */
  isNews(file: string): boolean {
    return !this.given.has(file) || this.given.get(file) !== this.stampOf(file);
  }

  private stampOf(file: string): string | undefined {
    try {
      const stats = statSync(join(this.root, file), { bigint: true });
      return stats.isFile() && stats.size > 0 ? `${stats.size} ${stats.mtimeNs} ${stats.ino}` : undefined;
    } catch {
      return undefined;
    }
  }
}
