// The start-up cache in IndexedDB. Every site on a host shares it, whichever release of Trestle built the site.
import type { Cache } from "../host/platform.js";
import { VERSION } from "../version.js";
import { BrowserStore } from "./browser-store.js";

/** Another site may still use an older release's entries, so they go by their last use and not by their release. */
const KEEP_MS = 30 * 24 * 60 * 60 * 1000;

const entries = new BrowserStore("trestle-cache");
/** When each entry was last used, as text. One that has no date here is from a release that kept none. */
const uses = new BrowserStore("trestle-cache-uses");
let sweeping: Promise<void> | undefined;

async function sweep(): Promise<void> {
  const keys = await entries.keys();
  const dates = new Map((await uses.entries()).map(([key, date]) => [key, Number(new TextDecoder().decode(date))]));
  const unused = [...new Set([...keys, ...dates.keys()])].filter(
    (key) => !((dates.get(key) ?? 0) > Date.now() - KEEP_MS),
  );
  await Promise.all(unused.flatMap((key) => [entries.set(key, undefined), uses.set(key, undefined)]));
}

/** Gives the entry's key. */
async function use(name: string): Promise<string> {
  const key = `${VERSION} ${name}`;
  sweeping ??= sweep();
  await sweeping;
  await uses.set(key, new TextEncoder().encode(String(Date.now())));
  return key;
}

export const browserCache: Cache = {
  read: (name) =>
    use(name)
      .then((key) => entries.get(key))
      .catch(() => undefined),
  write: (name, bytes) =>
    use(name)
      .then((key) => entries.set(key, bytes))
      .catch(() => undefined),
};
