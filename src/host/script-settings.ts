// What an embedder or a manifest decides for one script.
import type { TestKit } from "./bridge.js";
import type { Limits } from "./limits.js";

export interface ScriptSettings {
  /** Its file, in the game's folder. */
  readonly path: string;
  /** The only folder of the game that it sees. Its file is inside. */
  readonly folder?: string | undefined;
  /** As `Owner.guest`. */
  readonly guest?: string | undefined;
  readonly allowQuit: boolean;
  readonly limits: Required<Limits>;
  /** The interfaces that it may call. Without a list, all but the privileged ones. */
  readonly permissions: readonly string[] | undefined;
  readonly testKit?: TestKit | undefined;
}

/** Other changes hold at once. */
export function needsNewInstance(before: ScriptSettings, after: ScriptSettings): boolean {
  const builtIn = ({ path, folder, guest, permissions, limits }: ScriptSettings): string =>
    JSON.stringify([path, folder, guest, permissions, Number.isFinite(limits.fuel)]);
  return builtIn(before) !== builtIn(after);
}
