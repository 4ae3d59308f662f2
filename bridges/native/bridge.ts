// The native plugins of one host: finding, loading, reloading and ending them.
import { dependOn } from "../../src/engine/game-files.js";
import type { NativeBridge, NativeContext } from "../../src/engine/plugins.js";
import { messageOf, ScriptError } from "../../src/host/errors.js";
import { folderOf, gamePath } from "../../src/host/paths.js";
import { didYouMean } from "../../src/spec/suggest.js";
import { type Build, FRAME_HOOKS } from "./build.js";
import { DomeBuild } from "./dome/build.js";
import { Library } from "./library.js";
import { Plugin } from "./plugin.js";
import { LIBRARY_ENDING } from "./runtime.js";
import { Tables } from "./tables.js";
import { TrestleBuild } from "./trestle-build.js";
import { afterVisits, visit } from "./visit.js";

/** Plugins' callbacks fire before those of scripts, whose ranks start at 1. */
const FIRST_RANK = -1_000_000;

export function createNativeBridge(context: NativeContext): NativeBridge {
  const { core, loop } = context;
  const { folder } = core.options;
  const tables = new Tables(core);
  const plugins = new Map<string, Plugin>();
  /** Files that failed to load. A good build of one is taken when it comes. */
  const awaited = new Set<string>();

  function open(plugin: Plugin): Build {
    const bytes = folder.kind(plugin.name) === "file" ? folder.read(plugin.name) : undefined;
    if (!bytes) {
      const parent = folderOf(plugin.name);
      const neighbours = folder.list(parent).map((file) => (parent ? `${parent}/${file}` : file));
      const libraries = neighbours.filter((file) => file.endsWith(LIBRARY_ENDING));
      throw new Error(
        `there is no such file in the game's folder.${didYouMean(plugin.name, libraries) || " Build it."}`,
      );
    }
    const library = new Library(bytes, plugin.name, context.root);
    const build = TrestleBuild.of(plugin, library, tables) ?? DomeBuild.of(plugin, library, context);
    if (build) return build;
    library.close();
    throw new Error(
      "it exports neither trestle_on_init nor DOME's PLUGIN_onInit, nor any other hook. " +
        "Include trestle.h before you define them, so that they are exported under those names.",
    );
  }

  function attempt(verb: string, file: string, work: () => void): void {
    try {
      work();
    } catch (cause) {
      if (cause instanceof ScriptError) throw cause;
      throw new ScriptError(`Cannot ${verb} the plugin ${file}: ${messageOf(cause)}`, file, [], "error", { cause });
    }
  }

  for (const hook of FRAME_HOOKS) {
    loop.on(hook, () => {
      for (const plugin of plugins.values()) if (!plugin.run(hook)) loop.quitting = true;
    });
  }

  function load(file: string): void {
    const plugin = new Plugin(core, file, FIRST_RANK + plugins.size);
    if (visit) throw new Error(`Cannot load a plugin while ${visit.plugin.name} is running. Load it earlier.`);
    try {
      attempt("load", file, () => plugin.begin(open(plugin)));
    } catch (error) {
      awaited.add(file);
      dependOn(core, file);
      throw error;
    }
    plugins.set(file, plugin);
  }

  context.onFileChange((file) => {
    const plugin = plugins.get(file);
    if (plugin) attempt("reload", file, () => plugin.reload(open(plugin)));
    else if (awaited.has(file)) {
      core.errors.clear(file);
      load(file);
    }
    return plugins.has(file);
  });

  core.onDispose(() =>
    afterVisits(() => {
      for (const plugin of [...plugins.values()].reverse()) plugin.unload();
      plugins.clear();
      tables.release();
    }),
  );

  return {
    plugins,
    load(name) {
      const file = gamePath(name.endsWith(LIBRARY_ENDING) ? name : name + LIBRARY_ENDING);
      if (!plugins.has(file)) load(file);
    },
  };
}
