// Compiles a new version of a file in the place of the last. After an edit of bodies, that is only their statements.
import type { Statement } from "../../../src/host/reload/outline.js";
import { VersionedMap } from "../../../src/host/runtime/versioned-map.js";
import { MODULE, TAG } from "../binary/layout.js";
import { type Bytecode, codeOf, eachCapture, type ModulePointer, topLevelOf } from "../closures.js";
import { shiftLines } from "../lines.js";
import { type Compiled, childrenOf, constantsOf, pairUnits, type Stamps, stampOf, treesOf } from "./code.js";
import type { Linker } from "./linker.js";
import type { Machine } from "./machine.js";
import type { Piece, Plan, Unit } from "./outline/plan.js";
import { compileStatement, textOf } from "./stand-in.js";
import { variablesByAtom } from "./top-level.js";

/** With more edited statements than this, it is quicker to compile the file. */
const MOST_STAND_INS = 8;

export class Reviser {
  /** By stamp. */
  readonly sites = new VersionedMap<number, number>();

  constructor(
    private readonly machine: Machine,
    private readonly stamps: Stamps,
    private readonly linker: Linker,
  ) {}

  /** The present code of a module, which `plan` must be the outline of. */
  versionOf(module: ModulePointer, plan: Plan): Compiled[] {
    const { heap } = this.machine;
    const topLevel = codeOf(heap, topLevelOf(heap, module));
    this.stamps.apply(topLevel);
    return pairUnits(heap, childrenOf(heap, topLevel), plan.units);
  }

  /** Gives the new version. Functions that exist still have their old code. */
  revise(file: string, module: ModulePointer, before: Plan, after: Plan): Compiled[] {
    const { heap, modules, loader } = this.machine;
    const stampByKey = new Map<number, number>();
    for (const { unit, code } of this.versionOf(module, before)) {
      if (!unit.outline) continue;
      stampByKey.set(keyOf(unit), stampOf(heap, code));
      const { site } = unit.outline;
      if (this.sites.get(stampOf(heap, code)) !== site) this.sites.set(stampOf(heap, code), site);
    }
    const stamp = (topLevel: Bytecode, units: readonly Unit[]): void => {
      const compiled = pairUnits(heap, childrenOf(heap, topLevel), units);
      this.stamps.apply(topLevel, new Map(compiled.map(({ unit, code }) => [code, stampByKey.get(keyOf(unit))])));
    };
    if (!this.replaceBodies(file, module, before, after, stamp)) {
      modules.forgetImports(file);
      const next = loader.compileAside(file, after.code);
      stamp(heap.word(next + MODULE.function), after.units);
      this.linker.replace(file, module, next);
    }
    return this.versionOf(module, after);
  }

  sitesOf(stamps: readonly number[]): number[] {
    return [...new Set(stamps.flatMap((stamp) => this.sites.get(stamp) ?? []))];
  }

  /**
   * Puts new code among the constants of the top level, which can then never run again. False, with nothing changed,
   * if it is still running, or if the edit needs another.
   */
  private replaceBodies(
    file: string,
    module: ModulePointer,
    before: Plan,
    after: Plan,
    stamp: (topLevel: Bytecode, units: readonly Unit[]) => void,
  ): boolean {
    const { machine } = this;
    const { heap } = machine;
    const fn = topLevelOf(heap, module);
    const hasEnded = heap.byte(module + MODULE.status) === MODULE.evaluated && heap.word(fn) === 1;
    const edited = hasEnded ? editedPieces(before, after) : undefined;
    if (!edited || edited.length > MOST_STAND_INS) return false;

    const variables = variablesByAtom(heap, module);
    const standIns = new Map<Piece, ModulePointer>();
    let fits = true;
    for (const piece of edited) {
      const standIn = compileStatement(machine, file, module, piece, textOf(after, piece));
      standIns.set(piece, standIn);
      stamp(heap.word(standIn + MODULE.function), piece.units);
      eachCapture(heap, heap.word(standIn + MODULE.function), (name) => {
        fits &&= variables.has(name);
      });
    }
    const places = constantsOf(heap, codeOf(heap, fn));
    let first = 0;
    for (const [index, piece] of fits ? [...after.pieces.values()].entries() : []) {
      const own = places.slice(first, first + piece.units.length);
      first += own.length;
      const standIn = standIns.get(piece);
      const lines = piece.statement.line - (before.statements[index] as Statement).line;
      if (standIn) {
        const codes = childrenOf(heap, heap.word(standIn + MODULE.function));
        for (const [at, code] of codes.entries())
          heap.replace(own[at] as number, heap.push(heap.retain(code), TAG.bytecode));
      } else if (lines !== 0) {
        for (const code of treesOf(
          heap,
          own.map((place) => heap.word(place)),
        ))
          shiftLines(heap, code, lines);
      }
    }
    for (const standIn of standIns.values()) heap.release(standIn, TAG.module);
    return fits;
  }
}

/** The statements whose functions need new code. `undefined` if the top level itself has changed. */
function editedPieces(before: Plan, after: Plan): Piece[] | undefined {
  const [olds, news] = [[...before.pieces.values()], [...after.pieces.values()]];
  const oldOf = (index: number): Piece => olds[index] as Piece;
  const isAlike = ({ statement, units }: Piece, index: number): boolean =>
    statement.text === oldOf(index).statement.text && units.length === oldOf(index).units.length;
  if (olds.length !== news.length || !news.every(isAlike)) return undefined;
  return news.filter(
    (piece, index) =>
      piece.units.length > 0 &&
      (textOf(after, piece) !== textOf(before, oldOf(index)) ||
        piece.functions.some(({ site }, at) => site !== oldOf(index).functions[at]?.site)),
  );
}

/** A class's constructor and its field initialiser share a site. Its static parts have none. */
function keyOf({ outline, role }: Unit): number {
  return outline ? 2 * outline.site + Number(role === "fields") : -1;
}
