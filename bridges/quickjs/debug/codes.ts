// What the host knows of the functions that have run, and which of their marks it need not hear of again.
import { BYTECODE, FRAME, MARK, PLACE, TOP_LEVEL_ATOM } from "../binary/layout.js";
import { type Bytecode, codeOf } from "../closures.js";
import { fileOf, isTopLevel } from "../reload/code.js";
import { type CodeMap, type Mark, mapOf } from "./code-map.js";
import type { Parts } from "./parts.js";

export interface Code extends CodeMap {
  readonly pointer: Bytecode;
  readonly file: string;
  /** Whether it is written in a file of the game. */
  readonly isGames: boolean;
  readonly markAt: ReadonlyMap<number, Mark>;
}

export class Codes {
  /** It never goes back, so no copy of the memory has a mark of the present one. */
  private epoch = 1;
  private readonly known = new Map<Bytecode, Code>();

  constructor(private readonly parts: Parts) {
    this.beginEpoch();
  }

  /** Every mark is heard of again. It only writes a word, so it may be called from anywhere. */
  beginEpoch(): void {
    this.known.clear();
    this.parts.heap.setWord(PLACE.epoch, ++this.epoch);
  }

  /** Until the next epoch. */
  silence({ address }: Mark): void {
    const { u8 } = this.parts.heap.runtime;
    for (let byte = 0; byte < 4; byte++) u8[address + MARK.epoch + byte] = this.epoch >> (8 * byte);
  }

  /** `undefined` for the frame of a built-in. */
  ofFrame(frame: number): Code | undefined {
    const { heap } = this.parts;
    const fn = heap.object(frame + FRAME.function);
    if (!heap.hasBytecode(fn)) return undefined;
    if (heap.word(PLACE.epoch) !== this.epoch) this.beginEpoch();
    const pointer = codeOf(heap, fn);
    return (heap.byte(pointer + BYTECODE.isKnown) && this.known.get(pointer)) || this.add(pointer);
  }

  private add(pointer: Bytecode): Code {
    const { heap, modules, loader } = this.parts;
    const [file, map] = [fileOf(this.parts, pointer), mapOf(heap, pointer)];
    // The text of a JSON or CommonJS file is not its module's top level, which the bridge has written.
    const isOutermost = heap.word(pointer + BYTECODE.name) === TOP_LEVEL_ATOM;
    const isWritten = !isOutermost || (isTopLevel(heap, pointer) && !loader.isCommonJs(file) && !/\.json$/i.test(file));
    const markAt = new Map(map.marks.map((mark) => [mark.address, mark]));
    const code = { ...map, pointer, file, isGames: isWritten && modules.isGameFile(file), markAt };
    this.known.set(pointer, code);
    heap.runtime.u8[pointer + BYTECODE.isKnown] = 1;
    return code;
  }
}
