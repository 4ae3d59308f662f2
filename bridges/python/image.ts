// Python starts once. Every script begins as a copy of the memory that this left, which is kept in
// the process and in the platform's cache.
import { compileRuntime } from "../../src/host/meter/compile.js";
import { fingerprint } from "../../src/host/runtime/fingerprint.js";
import { loadOnce } from "../../src/host/runtime/load-once.js";
import { PYODIDE, WATCHED_PYODIDE } from "./binary/binary.js";
import * as layout from "./binary/layout.js";
import { digest } from "./sandbox.files.js";

export interface StartImage {
  /** In the cache. It changes with all that the image is made from. */
  readonly name: string;
  readonly module: WebAssembly.Module;
  /** The standard library's zip. */
  readonly library: Uint8Array;
  readonly memory: Uint8Array;
}

/** Raise this when binary/boot.ts or an import changes what they leave in memory. */
const BOOT_VERSION = 3;

/** It runs on the same image. */
export const loadWatchedModule = loadOnce((platform) => compileRuntime(platform, WATCHED_PYODIDE));

export const loadImage = loadOnce(async (platform): Promise<StartImage> => {
  const compiling = compileRuntime(platform, PYODIDE);
  const reading = platform.runtimeFile("pyodide/python_stdlib.zip").then(async (library) => {
    const name = `python-${fingerprint(JSON.stringify([BOOT_VERSION, PYODIDE.bytes, library.length, layout, digest]))}`;
    return { library, name, cached: await platform.cache.read(name) };
  });
  const [module, { library, name, cached }] = await Promise.all([compiling, reading]);
  if (cached) return { name, module, library, memory: cached };
  const { boot } = await import("./binary/boot.js");
  const memory = boot(module, library, await platform.runtimeFile(PYODIDE.specifier));
  await platform.cache.write(name, memory);
  return { name, module, library, memory };
});
