// The values that a debugger has been shown. They stay alive until the script goes on.
import type { Value } from "../../../src/host/values/values.js";
import { VALUE_BYTES } from "../binary/layout.js";
import type { Heap } from "../heap.js";

export class Held {
  private readonly places: Value[] = [];

  constructor(private readonly heap: Heap) {}

  /** A copy, at an address that does not move. */
  add(value: Value): Value {
    const { heap } = this;
    const place = heap.allocate(VALUE_BYTES);
    const copy = heap.take(heap.pushCopy(value));
    heap.setValue(place, heap.word(copy), heap.tag(copy));
    this.places.push(place);
    return place;
  }

  release(): void {
    const { heap } = this;
    for (const place of this.places.splice(0)) {
      heap.release(heap.word(place), heap.tag(place));
      heap.deallocate(place);
    }
  }

  /** The memory that they were in has been replaced. */
  forget(): void {
    this.places.length = 0;
  }
}
