// A runtime's binary, metered and compiled.
import type { Platform } from "../platform.js";
import { withSharedMemory } from "../runtime/crowds.js";
import { addMeter, METER_VERSION } from "./rewrite.js";

export interface RuntimeBinary {
  readonly specifier: string;
  /** The size of the pinned release's file. A bridge relies on the layout of exactly that one. */
  readonly bytes: number;
  /** Tells it from another patch of the same file. */
  readonly variant?: string | undefined;
  /** See `addMeter`. */
  readonly exempt?: readonly number[];
  /** Changes the binary before it is metered. The result is cached, so raise `version` with each change. */
  readonly patch?: { readonly version: number; apply(binary: Uint8Array): Uint8Array | Promise<Uint8Array> };
}

/** With `isShared`, the module is for the scripts of a crowd. */
export async function compileRuntime(
  platform: Platform,
  runtime: RuntimeBinary,
  isShared = false,
): Promise<WebAssembly.Module> {
  const { specifier, bytes, exempt = [], patch, variant = [] } = runtime;
  const name = ["metered", METER_VERSION, bytes, patch?.version ?? 0, ...exempt, variant, specifier].flat().join("-");
  let metered = await platform.cache.read(name);
  if (!metered) {
    const binary = await platform.runtimeFile(specifier);
    if (binary.length !== bytes) {
      throw new Error(`${specifier} is not the release that Trestle pins. Remove any override and install again.`);
    }
    metered = addMeter((await patch?.apply(binary)) ?? binary, exempt);
    await platform.cache.write(name, metered);
  }
  return WebAssembly.compile(isShared ? withSharedMemory(metered) : metered);
}
