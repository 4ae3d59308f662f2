// Tells which files of a folder have been saved, once each and only when they are whole.
import { realpathSync } from "node:fs";
import { isAbsolute, relative } from "node:path";
import { watch } from "chokidar";
import { Settling } from "./settling.js";

const LOOK_EVERY_MS = 10;
const IGNORED = /(^|\/)(\.[^/]+|node_modules|__pycache__)(\/|$)/;

export interface Watcher {
  close(): Promise<void>;
}

/** Paths are relative and use "/". A file that links lead to is named by each of its paths. */
export interface FolderListener {
  /** One call ends before the next. */
  onChange(paths: string[]): Promise<void> | void;
  onError(error: unknown): void;
  /** Whether other files must wait to see if this one, which is empty or gone, comes back. */
  isNeeded(path: string): boolean;
}

/** Resolves once it is watching. */
export async function watchFolder(folder: string, { onChange, onError, isNeeded }: FolderListener): Promise<Watcher> {
  const root = realpathSync.native(folder);
  const inside = (path: string): string => relative(root, path).replaceAll("\\", "/");
  const settling = new Settling(root, isNeeded);
  let timer: NodeJS.Timeout | undefined;
  let handling = Promise.resolve();

  function look(): void {
    const changed = settling.take(performance.now());
    timer = settling.isEmpty ? undefined : setTimeout(lookAfterEvents, LOOK_EVERY_MS);
    if (changed.length > 0) handling = handling.then(() => onChange(changed)).catch(onError);
  }

  /** After a long frame, files only seem to have lain still: their events are yet to be read. */
  function lookAfterEvents(): void {
    setImmediate(() => timer && look());
  }

  /** The game cannot read through such a link, and it may lead to a whole disk. */
  function leavesFolder(path: string): boolean {
    try {
      const real = inside(realpathSync.native(path));
      return /^\.\.(\/|$)/.test(real) || isAbsolute(real);
    } catch {
      return false;
    }
  }

  const watcher = watch(root, {
    ignoreInitial: true,
    // It would hold a removal back for longer than other files settle, and so cut a checkout in two.
    atomic: false,
    ignored: (path) => IGNORED.test(inside(path)) || leavesFolder(path),
  });
  watcher.on("error", onError);
  watcher.on("all", (event, path) => {
    if (event === "addDir" || event === "unlinkDir") return;
    settling.touch(inside(path), performance.now(), event === "add");
    timer ??= setTimeout(lookAfterEvents, LOOK_EVERY_MS);
  });
  await new Promise<void>((ready) => watcher.once("ready", ready));

  return {
    async close() {
      await watcher.close();
      clearTimeout(timer);
      timer = undefined;
      await handling;
    },
  };
}
