// The way to native plugins. Their bridge is loaded with the first one, and never in a browser.
import { platform } from "#platform";
import { messageOf } from "../host/errors.js";
import type { Stateful } from "../host/state/copy.js";
import type { Mixer } from "./audio/mixer.js";
import type { EngineContext } from "./context.js";
import type { Surface } from "./drawing/surface.js";
import type { PluginsApi } from "./generated/api.js";

/** What the native bridge gets of the engine. */
export interface NativeContext
  extends Pick<EngineContext, "core" | "loop" | "width" | "height" | "root" | "onFileChange"> {
  readonly mixer: Mixer;
  screen(): Surface;
}

/** It ends with its host. */
export interface NativeBridge {
  /** Throws a `ScriptError`, and leaves nothing behind, if the plugin cannot load. */
  load(name: string): void;
  /** In load order. Each is saved by snapshots alone: what a plugin did in a load that fails stays. */
  readonly plugins: ReadonlyMap<string, Stateful>;
}

interface BridgeModule {
  createNativeBridge(context: NativeContext): NativeBridge;
}

export function createPlugins(context: EngineContext, mixer: Mixer, screen: () => Surface): PluginsApi {
  let bridge: NativeBridge | undefined;
  context.core.state.add({
    save(copy) {
      copy.members(bridge?.plugins.values() ?? []);
      return bridge?.plugins.size ?? 0;
    },
    checkLoad(count: number) {
      const later = [...(bridge?.plugins.keys() ?? [])][count];
      if (later) throw new Error(`the plugin ${later} has been loaded since, and a plugin cannot be taken back.`);
    },
  });
  return {
    load(name) {
      const { core, loop, width, height, root } = context;
      const onFileChange = context.onFileChange.bind(context);
      bridge ??= bridgeModule(name).createNativeBridge({
        core,
        loop,
        width,
        height,
        root,
        onFileChange,
        mixer,
        screen,
      });
      bridge.load(name);
    },
  };
}

function bridgeModule(name: string): BridgeModule {
  try {
    if (!platform.loadNativeBridge) throw new Error("a browser cannot run native code. Run the game in Node.");
    return platform.loadNativeBridge() as BridgeModule;
  } catch (cause) {
    throw new Error(`Cannot load the plugin ${name}: ${messageOf(cause)}`, { cause });
  }
}
