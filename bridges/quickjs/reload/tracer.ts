// Tells the journal which line of a top level is running, and which functions it calls.
import type { Witness } from "../../../src/host/reload/editor.js";
import { type Bytecode, codeOf } from "../closures.js";
import type { ObjectPointer } from "../heap.js";
import { BYTECODE, FRAME, PLACE, RUNTIME, TAG, VALUE_BYTES, WATCH } from "../layout.js";
import { lineAt, lineFinder } from "../lines.js";
import { fileOf, isTopLevel } from "./code.js";
import type { Machine } from "./machine.js";

interface Place {
  readonly file: string;
  readonly line: number;
}

export class Tracer {
  private place: Place | undefined;
  /** Where the last call from a top level was made. Most calls in a row come from one place. */
  private lastPc = 0;
  private readonly topLevels = new Map<Bytecode, { file: string; lineAt: (pc: number) => number }>();
  /** The code that has been told of since the place last changed. */
  private readonly told = new Set<Bytecode>();
  private readonly beginnings = new Map<Bytecode, Place | undefined>();
  /** A job runs when its line is long past. This has the line that began each coroutine, or gave a function to `then`. */
  private readonly origins = new Map<number, Place | undefined>();
  private readonly frame: number;
  private readonly promiseThen: ObjectPointer;

  constructor(
    private readonly machine: Machine,
    private readonly journal: Witness,
  ) {
    const { heap, prelude } = machine;
    this.frame = heap.runtime.pointer + RUNTIME.frame;
    this.promiseThen = heap.word(prelude.member("promiseThen"));
  }

  turn(isOn: boolean): void {
    const { heap } = this.machine;
    heap.setWord(PLACE.watch, (heap.word(PLACE.watch) & ~WATCH.allCalls) | (isOn ? WATCH.allCalls : 0));
    this.forget();
    this.origins.clear();
  }

  private forget(): void {
    [this.place, this.lastPc] = [undefined, 0];
    for (const each of [this.topLevels, this.told, this.beginnings]) each.clear();
  }

  noteCall(callee: number, tag: number, count: number, argv: number): void {
    const { heap } = this.machine;
    if (!(heap.word(PLACE.watch) & WATCH.allCalls)) return;
    // A built-in constructor is not heard of, but may call a function.
    let caller = heap.word(this.frame);
    while (caller !== 0 && !heap.hasBytecode(heap.object(caller + FRAME.function))) {
      caller = heap.word(caller + FRAME.previous);
    }
    if (caller !== 0) this.noteCaller(caller);
    else if (this.origins.has(callee)) this.moveTo(this.origins.get(callee));

    if (tag === TAG.int) {
      if (caller !== 0) this.origins.set(callee, this.place);
    } else if (tag === TAG.object && heap.hasBytecode(callee)) this.noteCallee(codeOf(heap, callee));
    else if (tag === TAG.object && callee === this.promiseThen) {
      for (let index = 0; index < count; index++) this.origins.set(heap.object(argv + index * VALUE_BYTES), this.place);
    }
  }

  private noteCaller(frame: number): void {
    const { heap } = this.machine;
    const [code, pc] = [codeOf(heap, heap.word(frame + FRAME.function)), heap.word(frame + FRAME.pc)];
    if (pc === this.lastPc || !isTopLevel(heap, code)) return;
    let topLevel = this.topLevels.get(code);
    if (!topLevel) {
      topLevel = { file: fileOf(this.machine, code), lineAt: lineFinder(heap, code) };
      this.topLevels.set(code, topLevel);
    }
    this.moveTo({ file: topLevel.file, line: topLevel.lineAt(pc) });
    this.lastPc = pc;
  }

  private moveTo(place: Place | undefined): void {
    this.lastPc = 0;
    if (!place || (place.line === this.place?.line && place.file === this.place.file)) return;
    this.place = place;
    if (this.told.size > 0) this.told.clear();
    this.journal.at(place.file, place.line);
  }

  private noteCallee(code: Bytecode): void {
    const { heap, modules } = this.machine;
    if (isTopLevel(heap, code)) {
      // QuickJS calls each top level as it links it. New code may lie where code that has been freed did.
      const file = fileOf(this.machine, code);
      this.forget();
      if (modules.untold.delete(file)) this.journal.loaded(file, modules.textOf(file));
      return;
    }
    if (this.told.has(code)) return;
    this.told.add(code);
    if (!this.beginnings.has(code)) {
      const file = fileOf(this.machine, code);
      // What QuickJS makes for a class's fields has no source, and no line.
      const isWritten = modules.isGameFile(file) && heap.word(code + BYTECODE.source) !== 0;
      this.beginnings.set(code, isWritten ? { file, line: lineAt(heap, code, 0) as number } : undefined);
    }
    const beginning = this.beginnings.get(code);
    if (beginning) this.journal.ran(beginning.file, beginning.line);
  }
}
