// Tells the journal which line of a top level is running, and which functions it calls.
import type { Witness } from "../../../src/host/reload/editor.js";
import {
  BYTECODE,
  CLASS,
  FRAME,
  KNOWN_CALLEES_MASK,
  NATIVE_FUNCTION,
  PLACE,
  RUNTIME,
  TAG,
  VALUE_BYTES,
  WATCH,
} from "../binary/layout.js";
import { type Bytecode, codeOf } from "../closures.js";
import type { ObjectPointer } from "../heap.js";
import { lineAt, type Stretch, stretchFinder } from "../lines.js";
import { fileOf, isTopLevel } from "./code.js";
import type { Machine } from "./machine.js";

/** A line of a top level. */
interface Place {
  readonly file: string;
  readonly line: number;
  /** The code that the journal knows it to have called. */
  readonly told: Set<Bytecode>;
  isNew: boolean;
}

interface TopLevel {
  readonly file: string;
  readonly stretchAt: (pc: number) => Stretch;
  readonly places: Map<number, Place>;
}

export class Tracer {
  private place: Place | undefined;
  private isTold = false;
  private readonly topLevels = new Map<Bytecode, TopLevel>();
  /** The slots of `PLACE.knownCallees` that are in use. */
  private readonly known: number[] = [];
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

  /** It has nothing to save while no top level runs. */
  save(): void {}

  load(): void {
    this.place = undefined;
    this.known.length = 0;
    this.topLevels.clear();
    this.origins.clear();
  }

  turn(isOn: boolean): void {
    const { heap } = this.machine;
    heap.setWord(PLACE.watch, (heap.word(PLACE.watch) & ~WATCH.allCalls) | (isOn ? WATCH.allCalls : 0));
    this.forget();
    this.origins.clear();
  }

  /** `watchCall` in binary/additions.ts leaves out those that can tell nothing new. */
  noteCall(callee: number, tag: number, count: number, argv: number): void {
    const { heap } = this.machine;
    if (!(heap.word(PLACE.watch) & WATCH.allCalls)) return;
    // A built-in constructor is not heard of, but may call a function.
    let caller = heap.word(this.frame);
    while (caller !== 0 && !heap.hasBytecode(heap.object(caller + FRAME.function))) {
      caller = heap.word(caller + FRAME.previous);
    }
    if (caller !== 0) this.noteCaller(caller);
    else this.moveTo(this.origins.get(callee) ?? this.place);

    if (tag === TAG.int && caller !== 0) this.origins.set(callee, this.place);
    if (tag !== TAG.object) return;
    const isHosts =
      heap.classOf(callee) === CLASS.nativeFunction &&
      heap.word(callee + NATIVE_FUNCTION.code) === heap.runtime.callHost;
    if (isHosts) this.tell(this.place);
    if (heap.hasBytecode(callee)) this.noteCallee(codeOf(heap, callee));
    else if (callee !== this.promiseThen) this.know(callee);
    else for (let at = 0; at < count; at++) this.origins.set(heap.object(argv + at * VALUE_BYTES), this.place);
  }

  /** New code may lie where code that has been freed did. */
  private forget(): void {
    this.moveTo(undefined);
    this.topLevels.clear();
  }

  private noteCaller(frame: number): void {
    const { heap } = this.machine;
    const code = codeOf(heap, heap.word(frame + FRAME.function));
    if (!isTopLevel(heap, code)) return;
    let topLevel = this.topLevels.get(code);
    if (!topLevel) {
      topLevel = { file: fileOf(this.machine, code), stretchAt: stretchFinder(heap, code), places: new Map() };
      this.topLevels.set(code, topLevel);
    }
    const { start, end, line } = topLevel.stretchAt(heap.word(frame + FRAME.pc));
    let place = topLevel.places.get(line);
    if (!place) {
      place = { file: topLevel.file, line, told: new Set(), isNew: true };
      topLevel.places.set(line, place);
    }
    this.moveTo(place);
    heap.setWord(PLACE.knownLine, start);
    heap.setWord(PLACE.knownLineBytes, end - start);
  }

  private moveTo(place: Place | undefined): void {
    const { heap } = this.machine;
    if (place && place === this.place) return;
    this.place = place;
    heap.setWord(PLACE.knownLineBytes, 0);
    while (this.known.length > 0) heap.setWord(this.known.pop() as number, 0);
    this.isTold = false;
    if (place?.isNew) this.tell(place);
  }

  /** A loop goes over its lines again and again, so the journal hears of one again only when that matters. */
  private tell(place: Place | undefined): void {
    if (!place || this.isTold) return;
    [this.isTold, place.isNew] = [true, false];
    this.journal.at(place.file, place.line);
  }

  private noteCallee(code: Bytecode): void {
    const { heap, modules } = this.machine;
    if (isTopLevel(heap, code)) {
      // QuickJS calls each one as it links it.
      const file = fileOf(this.machine, code);
      this.forget();
      if (modules.untold.edit().delete(file)) this.tellLoaded(file);
      return;
    }
    this.know(code);
    if (!this.place || this.place.told.has(code)) return;
    this.place.told.add(code);
    this.tell(this.place);
    const file = fileOf(this.machine, code);
    // What QuickJS makes for a class's fields has no source, and no line.
    if (modules.isGameFile(file) && heap.word(code + BYTECODE.source) !== 0) {
      this.journal.ran(file, lineAt(heap, code, 0) as number);
    }
  }

  /** A top level that is waiting may be waiting for this file, so it is told of again, to come after it. */
  private tellLoaded(file: string): void {
    const { link, modules } = this.machine;
    const waiting = modules.untold.value.has(link.file) ? [] : modules.withStatus("waiting").reverse();
    for (const each of [file, ...waiting]) this.journal.loaded(each, modules.textOf(each));
  }

  private know(key: number): void {
    const { heap } = this.machine;
    const slot = PLACE.knownCallees + ((key >> 1) & KNOWN_CALLEES_MASK);
    if (heap.word(slot) === 0) this.known.push(slot);
    heap.setWord(slot, key);
  }
}
