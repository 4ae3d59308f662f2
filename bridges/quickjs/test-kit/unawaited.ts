// The async functions that a test has started and nothing awaits. The test lasts until they have ended too.
import type { ScriptLink } from "../../../src/host/bridge.js";
import type { StackFrame } from "../../../src/host/errors.js";
import type { Copy } from "../../../src/host/state/copy.js";
import { BYTECODE, COROUTINE, FRAME } from "../binary/layout.js";
import { codeOf } from "../closures.js";
import type { ObjectPointer } from "../heap.js";
import { lineAt } from "../lines.js";
import type { ModuleList } from "../module-list.js";
import { functionOf, takeCensus } from "../reload/census.js";
import type { Memory } from "../strings.js";
import type { Waits } from "../waits.js";

/** No file has this name, so a census of it has only the calls that are waiting. */
const NO_FILE = 0;

export interface UnawaitedParts extends Memory {
  readonly link: ScriptLink;
  readonly modules: ModuleList;
  readonly waits: Waits;
}

export class Unawaited {
  /** How many functions the host holds and may call. Tests' bodies do not count. */
  private readonly state = { callbacks: 0 };
  // These two do not change once the file has loaded.
  private readonly bodies = new Set<ObjectPointer>();
  /** The promises of what the top level left running. Each is retained. */
  private readonly background = new Set<ObjectPointer>();

  constructor(private readonly parts: UnawaitedParts) {}

  save(copy: Copy): void {
    copy.fields(this.state);
  }

  markBody(fn: ObjectPointer): void {
    this.bodies.add(this.parts.heap.retain(fn));
  }

  countCallback(fn: ObjectPointer, change: 1 | -1): void {
    if (!this.bodies.has(fn)) this.state.callbacks += change;
  }

  afterLoad(): void {
    const { heap } = this.parts;
    for (const frame of this.frames()) this.background.add(heap.retain(this.promiseOf(frame)));
  }

  /** Where each one waits. With no callback left, nothing could wake one, as when it waits for a fake timer. */
  list(): StackFrame[] {
    if (this.state.callbacks === 0) return [];
    const places = this.frames()
      .filter((frame) => this.matters(this.promiseOf(frame)))
      .map((frame) => this.placeOf(frame));
    return places.filter(({ file }) => this.parts.modules.isGameFile(file));
  }

  /** The line at which a call of this function waits. */
  lineOf(fn: ObjectPointer): number | undefined {
    const frame = this.frames().find((each) => functionOf(this.parts.heap, each) === fn);
    return frame && this.placeOf(frame).line;
  }

  /** False if all that waits for this promise is a race that is over, or is the top level's. */
  private matters(first: ObjectPointer): boolean {
    const { waits } = this.parts;
    const promises = new Set([first]);
    for (const promise of promises) {
      if (this.background.has(promise) || !waits.isPending(promise)) continue;
      const next = waits.followersOf(promise);
      if (next.length === 0) return true;
      for (const each of next) promises.add(each);
    }
    return false;
  }

  /** A generator has no promise. */
  private frames(): number[] {
    return takeCensus(this.parts.heap, NO_FILE).waiting.filter((frame) => this.promiseOf(frame) !== 0);
  }

  private promiseOf(frame: number): ObjectPointer {
    const { heap, waits } = this.parts;
    return waits.promiseSettledBy(heap.object(frame - COROUTINE.frame + COROUTINE.resolve));
  }

  private placeOf(frame: number): StackFrame {
    const { heap, strings } = this.parts;
    const code = codeOf(heap, functionOf(heap, frame));
    const file = strings.ofAtom(heap.word(code + BYTECODE.file)) as string;
    return { file, line: lineAt(heap, code, heap.word(frame + FRAME.pc)) };
  }
}
