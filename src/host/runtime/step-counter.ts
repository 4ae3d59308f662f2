// A count of steps that a runtime keeps in its own memory.
import type { StepCounter } from "../fuel.js";
import type { MemoryViews } from "./views.js";

/** `empty` is what the word holds when there is no step left. */
export function counterAt(views: MemoryViews, address: number, most: number, empty = 0): StepCounter {
  return {
    most,
    get left() {
      return (views.i32[address >> 2] as number) - empty;
    },
    set left(steps) {
      views.i32[address >> 2] = steps + empty;
    },
  };
}
