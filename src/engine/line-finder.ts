// The lines of a source file that can fire, whether or not a game has loaded it.
import { Monitor } from "../host/debug/monitor.js";
import type { Folder } from "../host/platform.js";
import type { Script } from "../host/script.js";
import { Engine } from "./engine.js";
import type { HostOptions } from "./options.js";

/** It keeps a sandbox of its own for each language, so that asking leaves no trace in a game. End it with `dispose`. */
export class LineFinder {
  private readonly engine: Engine;
  private readonly starts = new Map<string, Promise<void>>();
  private readonly scripts = new Map<string, Script>();

  constructor(folder: Folder, options: Pick<HostOptions, "runtimes"> = {}) {
    const limits = { timeMs: Number.POSITIVE_INFINITY };
    this.engine = new Engine({ ...options, limits, seed: 0 }, { folder, monitor: new Monitor({ cover() {} }) });
  }

  /** Starts the language of this file, which has to exist. It does nothing for a file that is in no language. */
  async prepare(file: string): Promise<void> {
    const { engine, starts } = this;
    const name = engine.scripts.languageOf(file)?.name;
    if (name === undefined) return;
    const start =
      starts.get(name) ??
      engine.scripts.idle(engine.settingsFor(file, {})).then((script) => void this.scripts.set(name, script));
    starts.set(name, start);
    await start.catch((error) => {
      starts.delete(name);
      throw error;
    });
  }

  /**
   * In order. `undefined` if the file is missing, or `prepare` has not ended for any file of its language. It throws a
   * `ScriptError` if the text does not compile. Without `source`, it reads the file.
   */
  linesOf(file: string, source?: string): number[] | undefined {
    const script = this.scripts.get(this.engine.scripts.languageOf(file)?.name ?? "");
    const text = source ?? script?.readSource(file);
    return text === undefined ? undefined : script?.use(({ debug }) => debug?.linesOf(file, text));
  }

  dispose(): void {
    for (const script of this.scripts.values()) script.close(true);
    this.engine.scripts.dispose();
    this.engine.core.dispose();
  }
}
