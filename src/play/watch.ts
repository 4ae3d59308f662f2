// Tells which files of a folder have been saved, once each and only when they are whole.
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { watch } from "chokidar";

/** How long files must lie still. It also gathers a "save all" into one change. */
const SETTLE_MS = 80;
/** An editor that truncates or renames leaves the file empty or absent for a while. */
const EMPTY_SETTLE_MS = 1000;
const MAX_HASHED_BYTES = 64 * 2 ** 20;

export interface Watcher {
  close(): Promise<void>;
}

/** Resolves once it is watching. Paths are relative and use "/". One `onChange` ends before the next. */
export async function watchFolder(
  folder: string,
  onChange: (paths: string[]) => Promise<void> | void,
  onError: (error: unknown) => void,
): Promise<Watcher> {
  const root = resolve(folder);
  const inside = (path: string): string => relative(root, path).replaceAll("\\", "/");
  const touchedAt = new Map<string, number>();
  const contents = new Map<string, string | undefined>();
  let timer: NodeJS.Timeout | undefined;
  let handling = Promise.resolve();

  function settle(): void {
    const found = [...touchedAt].map(([path, at]) => ({ path, at, content: fingerprint(join(root, path)) }));
    const ripe = found.filter(({ at, content }) => content || performance.now() - at >= EMPTY_SETTLE_MS);
    const changed = ripe.filter(({ path, content }) => !contents.has(path) || contents.get(path) !== content);
    for (const { path, content } of ripe) {
      touchedAt.delete(path);
      if (content === undefined) contents.delete(path);
      else contents.set(path, content);
    }
    if (touchedAt.size > 0) timer = setTimeout(settle, SETTLE_MS);
    if (changed.length > 0) handling = handling.then(() => onChange(changed.map(({ path }) => path))).catch(onError);
  }

  const watcher = watch(root, {
    ignoreInitial: true,
    followSymlinks: false,
    ignored: (path) => /(^|\/)(\.[^/]+|node_modules|__pycache__)(\/|$)/.test(inside(path)),
  });
  watcher.on("error", onError);
  watcher.on("all", (event, path) => {
    if (event === "addDir" || event === "unlinkDir") return;
    touchedAt.set(inside(path), performance.now());
    clearTimeout(timer);
    timer = setTimeout(settle, SETTLE_MS);
  });
  await new Promise<void>((ready) => watcher.once("ready", ready));

  return {
    async close() {
      await watcher.close();
      clearTimeout(timer);
      await handling;
    },
  };
}

/** "" for an empty file, and `undefined` for none. */
function fingerprint(file: string): string | undefined {
  try {
    const { size, mtimeMs } = statSync(file);
    if (size > MAX_HASHED_BYTES) return `${size} ${mtimeMs}`;
    return size === 0 ? "" : createHash("sha256").update(readFileSync(file)).digest("base64");
  } catch {
    return undefined;
  }
}
