// Bounds the size of one value on its way out of a script. A list that holds another list many
// times over is small in the script and huge as a copy.
import { HOST_LIMITS, ITEM_BYTES, MEGABYTE } from "../limits.js";
import { BadValue } from "./bad-value.js";

export class Budget {
  left = 0;

  get isLarge(): boolean {
    return this.left < HOST_LIMITS.valueBytes - MEGABYTE;
  }

  reset(): void {
    this.left = HOST_LIMITS.valueBytes;
  }

  /** For one item that has this many bytes of its own. */
  spend(bytes: number): void {
    this.left -= ITEM_BYTES + bytes;
    if (this.left < 0)
      throw new BadValue(`makes the value larger than ${HOST_LIMITS.valueBytes / MEGABYTE} MB`, "range");
  }
}

export function tooDeep(): BadValue {
  return new BadValue(`is nested more than ${HOST_LIMITS.dataDepth} deep`, "range");
}
