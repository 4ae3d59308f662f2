// A runtime's binary, metered and compiled.
import type { Platform } from "../platform.js";
import { addMeter, METER_VERSION } from "./rewrite.js";

export interface RuntimeBinary {
  readonly specifier: string;
  /** The size of the pinned release's file. A bridge relies on the layout of exactly that one. */
  readonly bytes: number;
  /** See `addMeter`. */
  readonly exempt?: readonly number[];
}

export async function compileRuntime(platform: Platform, runtime: RuntimeBinary): Promise<WebAssembly.Module> {
  const { specifier, bytes, exempt = [] } = runtime;
  const name = ["metered", METER_VERSION, bytes, ...exempt, specifier].join("-");
  let metered = await platform.cache.read(name);
  if (!metered) {
    const binary = await platform.runtimeFile(specifier);
    if (binary.length !== bytes) {
      throw new Error(`${specifier} is not the release that Trestle pins. Remove any override and install again.`);
    }
    metered = addMeter(binary, exempt);
    await platform.cache.write(name, metered);
  }
  return WebAssembly.compile(metered);
}
