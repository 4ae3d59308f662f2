// What the plugin and the pages that it serves say to each other.
import type { Problem } from "../web/protocol.js";

/** The entry of a pack that is no file. It lists, as JSON, a `PackHead`. */
export const HEAD = "";

export interface PackHead {
  /** Give it as `since`, to get only what has changed after this pack. */
  readonly version: number;
  readonly removed: readonly string[];
  /** In a build that has no compiler, for `Platform.translated`. */
  readonly translated?: Readonly<Record<string, unknown>> | undefined;
}

/** What the plugin tells "trestle-engine/vite/game". */
export interface Binding {
  /** The address of the game's files. */
  readonly pack: URL;
  /** That of the runtimes, if the bundler does not give it. */
  readonly runtimes?: URL;
  /** The plugin's option. */
  readonly compiler: boolean;
  /** There is none in a build. */
  readonly hot?: Hot;
}

/** The part of `import.meta.hot` that is used. */
export interface Hot {
  on(event: string, listener: () => void): void;
  off(event: string, listener: () => void): void;
  send(event: string, data?: unknown): void;
}

export const NO_COMPILER =
  "A built page has no compiler for TypeScript of its own. To give it one, set compiler: true in trestle({ … }) in vite.config.js.";

export const EVENTS = {
  /** To the pages: a file in the game's folder has been saved. */
  saved: "trestle:saved",
  /** To the server, with a `Report`. */
  report: "trestle:report",
  /** To the server: only a new host can follow the edit. */
  restart: "trestle:restart",
} as const;

export interface Report {
  /** What has been reloaded. */
  readonly notices: readonly string[];
  /** What has just gone wrong. */
  readonly fresh: readonly Problem[];
  /** The first of all that is wrong now. */
  readonly standing: Problem | undefined;
}
