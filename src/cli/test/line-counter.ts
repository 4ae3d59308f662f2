// Collects the lines that run in the child process, for `--coverage`.

import { Monitor } from "../../host/debug/monitor.js";
import { addTo } from "../../host/reload/align.js";
import type { TestFile } from "../../testing/outcome.js";
import type { Watchers } from "../../testing/trial.js";
import type { RunLines } from "./test-process.js";

export class LineCounter implements Watchers {
  /** For the games of the present test file. */
  monitor: Monitor | undefined;
  private root = "";
  /** By file, since the last `take`. */
  private fresh = new Map<string, number[]>();

  /** A new child may be asked for a test of a file that it has not listed. */
  begin({ root }: TestFile, isListing: boolean): void {
    if (this.monitor && !isListing) return;
    const told = new Map<string, Set<number>>();
    const monitor: Monitor = new Monitor({
      cover: (file, line) => {
        const known = told.get(file) ?? new Set();
        // The last file's game is ended only now, and no test sees what it does then.
        if (known.has(line) || monitor !== this.monitor) return;
        told.set(file, known.add(line));
        addTo(this.fresh, file, line);
      },
    });
    [this.monitor, this.root] = [monitor, root];
  }

  take(): RunLines[] {
    const { root, fresh } = this;
    this.fresh = new Map();
    return [...fresh].map(([file, lines]) => ({ root, file, lines }));
  }
}
