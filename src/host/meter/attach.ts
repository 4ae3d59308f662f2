// Connects a metered instance to the host.
import type { Stateful } from "../state/copy.js";
import { FUEL_EXPORT, REFUEL_EXPORT } from "./rewrite.js";
import { wasmFunction } from "./wasm-function.js";

/** Loop turns between two looks at the clock: some tens of microseconds. */
const FUEL = 16_384;

/** Its state is the fuel that is left, on which a runtime may time its collections. */
export interface Meter extends Stateful<number> {
  /** Burns fuel for work that an import did for the script, such as a large copy. */
  burn(fuel: number): void;
}

/**
 * Calls `tick` now and then while the instance runs. When it gives false, the instance traps:
 * no script code can catch that, and a `WebAssembly.RuntimeError` reaches whoever entered it.
 */
export function attachMeter(exports: WebAssembly.Exports, tick: () => boolean): Meter {
  const fuel = exports[FUEL_EXPORT] as WebAssembly.Global;
  (exports[REFUEL_EXPORT] as WebAssembly.Table).set(
    0,
    wasmFunction("i", () => {
      fuel.value = 2 ** 31 - 1; // `tick` may call into the instance, which must not tick again
      return tick() ? FUEL : 0;
    }),
  );
  fuel.value = FUEL;
  return {
    save: () => fuel.value,
    load(left) {
      fuel.value = left;
    },
    burn(amount) {
      fuel.value = Math.max(fuel.value - amount, 0);
    },
  };
}
