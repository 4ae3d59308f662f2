// Disposed instances, kept for the next script. Copying the snapshot over memory that the process
// already has takes a fraction of the time that fresh pages do.
import { NOWHERE, type Surroundings } from "./imports.js";
import { Runtime } from "./runtime.js";
import type { Snapshot } from "./snapshot.js";

const MAX_SPARE = 2;
const spare: Runtime[] = [];

/** The runtime holds the snapshot, and nothing of any earlier script. */
export function takeRuntime({ module, library, image }: Snapshot, script: Surroundings): Runtime {
  const runtime = spare.pop() ?? new Runtime(module, library);
  runtime.assign(script);
  runtime.memory.startFrom(image);
  runtime.load();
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
