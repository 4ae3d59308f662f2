// A site's saves: read from memory, and written through to the browser's storage.
import { messageOf } from "../../host/errors.js";
import { MemoryFolder } from "../../host/memory-folder.js";
import type { WritableFolder } from "../../host/platform.js";
import { BrowserStore } from "../../platform/browser-store.js";

export interface KeptSaves extends WritableFolder {
  /** Waits until the browser has all that has been written. */
  stored(): Promise<void>;
}

/** They are kept by the page's folder, so games on one host do not share them. The game plays on if storage fails. */
export async function openKeptSaves(page: string, warn: (message: string) => void): Promise<KeptSaves> {
  const store = new BrowserStore(`trestle-saves ${new URL(".", page).pathname}`);
  const fail = (cause: unknown): void => {
    warn(`This browser is not keeping the game's saves, so they last only while the page is open. ${messageOf(cause)}`);
  };
  const stored = await store.entries().catch(() => []);
  const memory = new MemoryFolder(Object.fromEntries(stored));
  let last = Promise.resolve();
  return {
    stored: () => last,
    read: (path, maxBytes) => memory.read(path, maxBytes),
    kind: (path) => memory.kind(path),
    list: (path) => memory.list(path),
    write(path, bytes) {
      memory.write(path, bytes);
      last = store.set(path, bytes).catch(fail);
    },
    remove(path) {
      memory.remove(path);
      last = store.set(path, undefined).catch(fail);
    },
  };
}
