// One build of a plugin, as its life cycle sees it. Trestle's ABI and DOME's each supply one.
import type { Copy } from "../../src/host/state/copy.js";
import type { Library } from "./library.js";

export const FRAME_HOOKS = ["preUpdate", "postUpdate", "preDraw", "postDraw"] as const;
export type FrameHook = (typeof FRAME_HOOKS)[number];

/** Each method throws if the plugin reports a failure. */
export interface Build {
  readonly library: Library;
  /** Asks the running build for what the next one's `start` is to get. */
  save(): unknown;
  /** Hands its state to a snapshot. It throws if the build cannot take part. */
  saveTo(copy: Copy): void;
  /** Runs its init hook. Scripts see nothing of it yet, so a failure leaves the running build as it was. */
  start(saved?: unknown): void;
  /** Puts its API into the call table, or in the place of the one that `previous` gave. */
  publish(previous?: this): void;
  run(hook: FrameHook): void;
  /** Finalizes what is left of its objects, and runs its shutdown hook if it has started. */
  stop(): void;
}
