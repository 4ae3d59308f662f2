// All that Lua can reach outside its memory.
import { allowOnly, calendarImports, readDate } from "../../../src/host/runtime/imports.js";
import type { MemoryViews } from "../../../src/host/runtime/views.js";
import { strftime } from "./strftime.js";

/** What C's longjmp throws. It carries each Lua error and each yield. */
export const LONG_JUMP = Symbol("longjmp");

export interface Outside {
  /** C's setjmp: calls the function at `pointer`, and catches `LONG_JUMP`. */
  protect(pointer: number, thread: number, data: number): void;
  /** It throws if there is no such memory. */
  grow(bytes: number): void;
  seconds(): number;
  /** See steps.ts. It throws if there are no more. */
  needSteps(): void;
  /** See events.ts. */
  signal(thread: number, pc: number, previous: number): void;
}

export function createImports(views: MemoryViews, outside: Outside): WebAssembly.Imports {
  return allowOnly("Lua", {
    ...calendarImports(views),
    _tzset_js: () => undefined,
    // Lua passes one conversion at a time, with ample room.
    strftime: (out: number, room: number, pattern: number, tm: number) =>
      views.setText(out, room, strftime(views.cString(pattern), readDate(views, tm))),
    exit: outside.needSteps,
    __syscall_unlinkat: outside.signal,
    invoke_vii: outside.protect,
    _emscripten_throw_longjmp() {
      throw LONG_JUMP;
    },
    emscripten_resize_heap(bytes: number) {
      outside.grow(bytes >>> 0);
      return 1;
    },
    emscripten_date_now: () => 1000 * outside.seconds(),
    _emscripten_get_now_is_monotonic: () => 1,
    // Its answers are left at zero: there are no environment variables.
    environ_sizes_get: () => 0,
    environ_get: () => 0,
  });
}
