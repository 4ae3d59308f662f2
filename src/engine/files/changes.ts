// Tells scripts of saved files that no reload takes in for them.
import type { Callback } from "../../host/callback.js";
import { InFiringOrder } from "../../host/callback-list.js";
import type { Core } from "../../host/core.js";
import type { Script } from "../../host/script.js";
import type { ScriptFolder } from "../../host/script-folder.js";
import { callersFolder, checkedPath } from "../game-files.js";

type Action = Callback<[path: string], void>;

interface Watch {
  /** What its script sees, in which `path` is a file or a folder. */
  readonly folder: ScriptFolder;
  readonly path: string;
  readonly action: Action;
}

export class FileChanges {
  private readonly watches = new InFiringOrder<Watch>(({ action }) => action);

  constructor(private readonly core: Core) {}

  watch(path: string, action: Action): Action {
    this.watches.add({ folder: callersFolder(this.core), path: checkedPath(path), action });
    return action;
  }

  isWatched(file: string): boolean {
    return this.watchesOf(file).length > 0;
  }

  tell(file: string): void {
    for (const { folder, action } of this.watchesOf(file))
      this.core.calls.outside(() => action(folder.inner(file) as string));
  }

  /** A sentence for each script that has read this file in a callback, and does not hear of it. */
  notesFor(file: string, scripts: readonly Script[]): string[] {
    const hearers = new Set(this.watchesOf(file).map(({ action }) => action.registration.owner));
    const advice = "Restart the script, or read it again in files.on_change.";
    return scripts
      .filter((script) => script.live && script.sources.wasReadLate(file) && !hearers.has(script))
      .map(({ name }) => `${name} read ${file} in a callback, so what it read then stays as it was. ${advice}`);
  }

  private watchesOf(file: string): Watch[] {
    return this.watches.all.filter(({ folder, path }) => {
      const inner = folder.inner(file);
      return inner !== undefined && (path === "" || inner === path || inner.startsWith(`${path}/`));
    });
  }
}
