// Connects a metered instance to the host.
import type { Fuel } from "../fuel.js";
import type { Stateful } from "../state/copy.js";
import { FUEL_EXPORT, REFUEL_EXPORT } from "./rewrite.js";
import { wasmFunction } from "./wasm-function.js";

/** Loop turns between two looks at the clock: some tens of microseconds. */
const RATION = 16_384;
const LEAST = -(2 ** 30);

/** Its state is the fuel that is left, on which a runtime may time its collections. */
export interface Meter extends Stateful<number> {
  /** Burns fuel for work that an import did for the script, such as a large copy. */
  burn(fuel: number): void;
  fill(): void;
}

/**
 * Calls `tick` now and then while the instance runs. When it gives false, the instance traps:
 * no script code can catch that, and a `WebAssembly.RuntimeError` reaches whoever entered it.
 * `budget` is the script's `limits.fuel`, if it has that, and is told of the work.
 */
export function attachMeter(exports: WebAssembly.Exports, tick: () => boolean, budget?: Fuel): Meter {
  const fuel = exports[FUEL_EXPORT] as WebAssembly.Global;
  (exports[REFUEL_EXPORT] as WebAssembly.Table).set(
    0,
    wasmFunction("i", () => {
      if (budget) budget.work += RATION - fuel.value;
      fuel.value = 2 ** 31 - 1; // `tick` may call into the instance, which must not tick again
      return tick() ? RATION : 0;
    }),
  );
  const meter: Meter = {
    save: () => fuel.value,
    load(left) {
      fuel.value = left;
    },
    burn(amount) {
      fuel.value = Math.max(fuel.value - amount, LEAST);
    },
    fill() {
      fuel.value = RATION;
    },
  };
  meter.fill();
  budget?.meterIn(meter);
  return meter;
}
