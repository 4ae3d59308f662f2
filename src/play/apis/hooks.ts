// Node's module hooks for a game's APIs. Node runs a module once for each address, so every import has a query of its
// own, which passes from a module to all that it imports. Node loads this file itself, perhaps on another thread.
import type { MessagePort } from "node:worker_threads";

export interface HookSettings {
  /** The name of the query. */
  readonly mark: string;
  /** The address of the module that stands for "trestle-engine". */
  readonly library: string;
  /** Gets the address of each file that is imported. */
  readonly port: MessagePort;
}

type Found = { url: string };
type Context = { parentURL?: string };

let settings: HookSettings;

export function initialize(given: HookSettings): void {
  settings = given;
}

/** `next` gives a promise on the hooks' own thread, and the answer itself on the main one. */
export function resolve(
  specifier: string,
  context: Context,
  next: (specifier: string, context: Context) => Found | Promise<Found>,
): Found | Promise<Found> {
  const { mark, library, port } = settings;
  const turn = context.parentURL?.startsWith("file:") ? new URL(context.parentURL).searchParams.get(mark) : null;
  if (turn === null) return next(specifier, context);
  if (specifier === "trestle-engine") return next(library, context);
  const marked = (found: Found): Found => {
    if (!found.url.startsWith("file:")) return found;
    port.postMessage(found.url);
    const url = new URL(found.url);
    url.searchParams.set(mark, turn);
    return { ...found, url: url.href };
  };
  const found = next(specifier, context);
  return found instanceof Promise ? found.then(marked) : marked(found);
}

/** It is here because the command is a cached script, which cannot import. */
export function importUrl(url: string): Promise<unknown> {
  return import(url);
}
