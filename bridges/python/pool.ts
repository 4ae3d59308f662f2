// Disposed instances, kept for the next script. Copying the start image over memory that the process
// already has takes a fraction of the time that fresh pages do.
import { NOWHERE, type Surroundings } from "./binary/imports.js";
import type { StartImage } from "./image.js";
import { Runtime } from "./runtime.js";

const MAX_SPARE = 2;
const spare: Runtime[] = [];

/** The runtime holds the start image, and nothing of any earlier script. */
export function takeRuntime({ module, library, memory }: StartImage, script: Surroundings): Runtime {
  const at = spare.findLastIndex((each) => each.module === module);
  const runtime = at < 0 ? new Runtime(module, library) : (spare.splice(at, 1)[0] as Runtime);
  runtime.start(memory, script);
  return runtime;
}

export function giveBack(runtime: Runtime): void {
  // Its frames may be on the stack until the host's present task ends.
  queueMicrotask(() => {
    // Memory cannot shrink, and its size must not depend on what ran before.
    if (runtime.hasGrown || spare.length >= MAX_SPARE) return;
    runtime.wipe();
    runtime.assign(NOWHERE);
    spare.push(runtime);
  });
}
