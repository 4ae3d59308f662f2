// What an engine call costs a script that has fuel.
import type { Slot } from "./call-table.js";
import type { Handles } from "./handles.js";
import { FUEL, HOST_LIMITS, ITEM_BYTES } from "./limits.js";

/** `burn` throws if the script is out of fuel. A call that it cannot pay for is not made. */
export function fuelledSlot(slot: Slot, handles: Handles, burn: (steps: number) => void): Slot {
  /** As `dataSize`, for values that may hold handles and functions, or come from an embedder. */
  function bytesOf(value: unknown, depth: number): number {
    if (typeof value === "string") return value.length;
    if (typeof value !== "object" || value === null || depth > HOST_LIMITS.dataDepth) return 0;
    if (ArrayBuffer.isView(value)) return value.byteLength;
    const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
    if (!isPlain || handles.entryOf(value) || seen.has(value)) return 0;
    seen.add(value);
    let bytes = 0;
    for (const item of Object.values(value)) bytes += ITEM_BYTES + bytesOf(item, depth + 1);
    return bytes;
  }

  const seen = new Set<object>();
  function stepsFor(values: readonly unknown[]): number {
    let bytes = 0;
    for (const value of values) bytes += bytesOf(value, 0);
    if (seen.size > 0) seen.clear();
    return Math.floor(bytes / FUEL.bytesPerStep);
  }

  function call(...args: unknown[]): unknown {
    burn(1 + stepsFor(args));
    const result = slot.call(...args);
    burn(stepsFor([result])); // also when that is nothing: the scripts that it called may have used the rest
    return result;
  }
  return { fn: slot.fn, call, code: call };
}
