// An instance in which no script has run, for making what later scripts will trust.
import { Fuel } from "../../src/host/fuel.js";
import { DEFAULT_LIMITS, type Limits } from "../../src/host/limits.js";
import { PAGE_BYTES } from "../../src/host/runtime/views.js";
import { NOWHERE, type Surroundings } from "./binary/imports.js";
import { BYTES, OBJECT } from "./binary/layout.js";
import type { StartImage } from "./image.js";
import { Objects } from "./objects.js";
import { giveBack, takeRuntime } from "./pool.js";
import { entryOf, type PreludeName } from "./prelude.js";
import type { Runtime } from "./runtime.js";

export interface Cost {
  /** In the meter's units. */
  readonly work: number;
  /** What the memory had to grow to, or 0. */
  readonly memoryBytes: number;
}

export interface Product {
  /** None if the work failed or was stopped. */
  readonly bytes: Uint8Array | undefined;
  readonly cost: Cost;
  /** Why it was stopped: by its customer, or because the host is short of stack or of memory. */
  readonly error?: unknown;
}

/** Who the work is for. */
export interface Customer {
  readonly limits: Limits;
  /** Asked now and then. False, or an exception, stops the work. */
  allows(soFar: Cost): boolean;
}

const TRUSTED: Customer = { limits: DEFAULT_LIMITS, allows: () => true };

/** It serves every call until the host's present task ends. Nothing that it runs can make such a call. */
let inUse: Runtime | undefined;

/** Calls the prelude with bytes. Each call begins from the start image, so its product depends on `input` alone. */
export function inWorkshop(image: StartImage, name: PreludeName, input: Uint8Array, customer = TRUSTED): Product {
  const tally = new Fuel();
  let memoryBytes = 0;
  const cost = (): Cost => ({ work: tally.work, memoryBytes });
  try {
    const runtime = freshRuntime(image, {
      ...NOWHERE,
      limits: customer.limits,
      fuel: tally,
      tick: () => customer.allows(cost()),
      claimMemory(bytes) {
        memoryBytes = bytes;
        if (!customer.allows(cost())) throw new RangeError("The work has been stopped");
      },
    });
    runtime.burnFor(image.memory.length + input.length);
    const bytes = call(new Objects(runtime), name, input);
    // The steps by which it has grown depend on the limit, and where it has ended does not.
    if (memoryBytes > 0) memoryBytes = Math.ceil(runtime.heapEnd / PAGE_BYTES) * PAGE_BYTES;
    return { bytes, cost: cost() };
  } catch (error) {
    return { bytes: undefined, cost: cost(), error };
  }
}

function call(objects: Objects, name: PreludeName, input: Uint8Array): Uint8Array | undefined {
  const { heap } = objects;
  const argument = objects.made(objects.c.PyBytes_FromStringAndSize(0, input.length));
  heap.u8.set(input, argument + BYTES.dataBytes);
  const result = objects.call(objects.newAttribute(entryOf(objects), name), argument);
  const start = result + BYTES.dataBytes;
  return result === 0 ? undefined : heap.u8.slice(start, start + heap.word(result, OBJECT.size));
}

function freshRuntime(image: StartImage, surroundings: Surroundings): Runtime {
  if (inUse) {
    inUse.wipe(image.memory.length);
    inUse.start(image.memory, surroundings);
    return inUse;
  }
  const runtime = takeRuntime(image, surroundings);
  inUse = runtime;
  queueMicrotask(() => {
    inUse = undefined;
    giveBack(runtime);
  });
  return runtime;
}
