// JavaScript functions that Lua calls as C functions.
import { wrapOnce } from "../../src/host/runtime/function-table.js";
import { VersionedMap } from "../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../src/host/state/copy.js";
import { SLOT } from "./binary/layout.js";
import type { Runtime } from "./runtime.js";

/** Its arguments are on the thread's stack. It pushes its results, and gives their number. */
export type Native = (thread: number) => number;

/** Each has its pointer at once, but is only made on its first call, which then takes over the pointer. */
export class Natives {
  private readonly byPointer = new VersionedMap<number, () => Native>();
  private readonly firstCall: CallableFunction;

  constructor(private readonly runtime: Runtime) {
    this.firstCall = wrapOnce("ii", (thread: number) => {
      const pointer = runtime.word(runtime.base(thread) - SLOT);
      const native = this.get(pointer);
      runtime.functions.set(pointer, wrapOnce("ii", native));
      return native(thread);
    });
  }

  add(make: () => Native): number {
    const pointer = this.runtime.functions.addCompiled(this.firstCall);
    let native: Native | undefined;
    this.byPointer.set(pointer, () => {
      native ??= make();
      return native;
    });
    return pointer;
  }

  get(pointer: number): Native {
    return (this.byPointer.get(pointer) as () => Native)();
  }

  save(copy: Copy): void {
    copy.add(this.byPointer);
  }
}
