// Compiled functions: their place in a file, and their lines.
import { Closure, LineMark, POINTER, Proto } from "../binary/layout.js";
import type { Lua } from "../parts.js";
import type { Objects } from "./objects.js";

export class Protos {
  constructor(
    private readonly lua: Lua,
    private readonly objects: Objects,
  ) {}

  of(closure: number): number {
    return this.lua.runtime.word(closure + Closure.proto);
  }

  /** 0 if it has none. It is kept, negated, in place of its last line, which nothing reads. */
  site(proto: number): number {
    return Math.max(-this.lua.runtime.word(proto + Proto.lastLine), 0);
  }

  /** The functions inside these, in the order in which they begin, get the sites in turn. Gives them by site. */
  giveSites(outer: readonly number[], functions: readonly { readonly site: number }[]): Map<number, number> {
    const protos = outer.flatMap((proto) => this.inside(proto));
    if (protos.length !== functions.length) throw new Error("A Lua file's outline does not match its code");
    for (const [index, proto] of protos.entries())
      this.lua.runtime.setWord(proto + Proto.lastLine, -(functions[index]?.site ?? 0));
    return new Map(protos.map((proto) => [this.site(proto), proto]));
  }

  /** Where it keeps the address of each function that is written directly in it. */
  childLinks(proto: number): number[] {
    const { runtime } = this.lua;
    return Array.from(
      { length: runtime.word(proto + Proto.childCount) },
      (_, index) => runtime.word(proto + Proto.children) + POINTER * index,
    );
  }

  private inside(proto: number, found: number[] = []): number[] {
    for (const link of this.childLinks(proto)) {
      found.push(this.lua.runtime.word(link));
      this.inside(this.lua.runtime.word(link), found);
    }
    return found;
  }

  /** Other lines are stored as steps from these. */
  shiftLines(proto: number, lines: number): void {
    const { runtime } = this.lua;
    const shift = (address: number): void => runtime.setWord(address, runtime.word(address) + lines);
    shift(proto + Proto.lineDefined);
    for (let index = runtime.word(proto + Proto.lineMarkCount) - 1; index >= 0; index--) {
      shift(runtime.word(proto + Proto.lineMarks) + index * LineMark.size + LineMark.line);
    }
  }

  /** Each instruction gets a mark of its own, since a step between two lines may no longer fit a byte. */
  moveLines(proto: number, lineOf: (line: number) => number): void {
    const { runtime, frames } = this.lua;
    const count = runtime.word(proto + Proto.codeSize);
    const olds = frames.linesOf(proto);
    const [lines, first] = [olds.map(lineOf), runtime.word(proto + Proto.lineDefined)];
    if (first !== 0) runtime.setWord(proto + Proto.lineDefined, lineOf(first));
    if (lines.every((line, pc) => line === olds[pc]) && lineOf(first) === first) return;
    const oldBytes = runtime.word(proto + Proto.lineMarkCount) * LineMark.size;
    const marks = this.objects.resize(runtime.word(proto + Proto.lineMarks), oldBytes, count * LineMark.size);
    runtime.i32.set(
      lines.flatMap((line, pc) => [pc, line]),
      marks >> 2,
    );
    runtime.setWord(proto + Proto.lineMarks, marks);
    runtime.setWord(proto + Proto.lineMarkCount, count);
    const deltas = runtime.word(proto + Proto.lineDeltas);
    runtime.u8.fill(LineMark.inDeltas, deltas, deltas + count);
  }
}
