// Turns endless recursion into an error that the script can catch.
//
// QuickJS measures only its stack in memory. The host's own stack grows too, from 2 to 25 times as
// fast, and when that runs out the instance is torn. So each time QuickJS's stack passes a mark, the
// host tries whether it still has room, and either moves the mark on or has QuickJS throw.
import { PLACE, RUNTIME } from "./binary/layout.js";

const FIRST_MARK = PLACE.heap - 16 * 1024;
const STEP_BYTES = 6 * 1024;
/** What is below this is left for built-ins that take stack without asking. */
const LOWEST = PLACE.valueStackEnd + 128 * 1024;
/** As arguments they take 256 KB: enough for one more step, and for the engine calls made in it. */
const PROBE_ARGUMENTS = 32_768;

let probe: number[] | undefined;

function hostHasRoom(): boolean {
  try {
    probe ??= new Array(PROBE_ARGUMENTS).fill(0);
    Reflect.apply(Function.prototype, undefined, probe);
    return true;
  } catch {
    return false;
  }
}

export class StackGuard {
  hasMoved = false;

  constructor(private readonly runtime: { readonly i32: Int32Array; readonly pointer: number }) {}

  /** For when nothing runs: the next entry may find the host's stack at any depth. */
  reset(): void {
    this.set(FIRST_MARK, LOWEST);
    this.hasMoved = false;
  }

  passedMark(stackPointer: number): void {
    this.hasMoved = true;
    if (stackPointer > FIRST_MARK) this.reset();
    else if (stackPointer > LOWEST && hostHasRoom()) this.set(stackPointer - STEP_BYTES, LOWEST);
    else this.set(PLACE.heap + 1, stackPointer + 1); // this check fails, and the next one comes back here
  }

  private set(mark: number, limit: number): void {
    const { i32, pointer } = this.runtime;
    i32[PLACE.stackMark >> 2] = mark;
    i32[(pointer + RUNTIME.stackLimit) >> 2] = limit;
  }
}
