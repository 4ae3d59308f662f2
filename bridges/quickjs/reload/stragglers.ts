// Functions that get their new code late: those that a revision had to leave behind, and those that old code makes
// afterwards, as a loop that is waiting does.
import type { Copy } from "../../../src/host/state/copy.js";
import { BYTECODE, BYTECODE_FLAG, FUNCTION, OBJECT_FLAG, PLACE, WATCH } from "../binary/layout.js";
import { type Bytecode, codeOf, eachCapture, type Variable } from "../closures.js";
import type { Atom, Heap, ObjectPointer } from "../heap.js";
import { sharedMap, sharedSet } from "../shared.js";
import { type Spares, variablesFor } from "./captured.js";
import { takeCensus } from "./census.js";
import { fileOf, isInner, stampOf, treesOf } from "./code.js";
import type { Machine } from "./machine.js";
import { classOfCode, isHusk, swapBodies } from "./swap.js";
import { presentTopLevel, variablesByAtom } from "./top-level.js";

interface Newest {
  readonly code: Bytecode;
  readonly outer: ReadonlyMap<Atom, Variable>;
}

export class Stragglers {
  /** The stamps of those that have ever been left behind. */
  readonly behind = sharedSet<number>();
  /** By stamp, until `forget`. */
  private readonly newest = sharedMap<number, Newest | undefined>();

  constructor(
    private readonly machine: Machine,
    private readonly spares: Spares,
  ) {}

  save(copy: Copy): void {
    copy.add(this.behind);
    copy.add(this.newest);
  }

  /** For when any module may have other code or variables. */
  forget(): void {
    this.newest.replace(new Map());
  }

  /** Has closures of `old` take the new code when they are called. False if that needs more than they capture. */
  expect(old: Bytecode, code: Bytecode): boolean {
    const { heap } = this.machine;
    const has = innerNames(heap, old);
    const canFollow =
      [...innerNames(heap, code)].every((name) => has.has(name)) && needsHome(heap, old) >= needsHome(heap, code);
    const isOutdated = canFollow && !haveSameSource(heap, old, code);
    heap.runtime.u8[old + BYTECODE.isOutdated] = Number(isOutdated);
    if (isOutdated) heap.setWord(PLACE.watch, heap.word(PLACE.watch) | WATCH.outdatedCalls);
    return canFollow;
  }

  /** It has not been called before, so no call of it is under way. */
  beforeCall(fn: ObjectPointer): void {
    const { heap } = this.machine;
    if (!heap.byte(codeOf(heap, fn) + BYTECODE.isOutdated) || isHusk(heap, fn)) return;
    if (!this.renew(fn, () => undefined, [])) heap.runtime.u8[codeOf(heap, fn) + BYTECODE.isOutdated] = 0;
  }

  /** For one that may have been left behind, and has been offered more variables. */
  offer(fn: ObjectPointer, given: (name: Atom) => Variable | undefined): void {
    const { heap } = this.machine;
    if (!this.behind.value.has(stampOf(heap, codeOf(heap, fn)))) return;
    heap.runtime.withoutCollector(() => this.renew(fn, given, takeCensus(heap).waiting));
  }

  private renew(fn: ObjectPointer, given: (name: Atom) => Variable | undefined, waiting: readonly number[]): boolean {
    const { machine, spares } = this;
    const { heap } = machine;
    const newest = this.newestOf(codeOf(heap, fn));
    if (!newest || newest.code === codeOf(heap, fn)) return false;
    const [{ code, outer }, own, home] = [newest, spares.variablesOf(fn), heap.word(fn + FUNCTION.home)];
    const variables = variablesFor(heap, code, outer, (name) => given(name) ?? own.get(name));
    if (!variables || (home === 0 && needsHome(heap, code))) return false;
    const isConstructor = classOfCode(heap, code) === heap.classOf(fn) && heap.hasFlag(fn, OBJECT_FLAG.isConstructor);
    const husks = swapBodies(machine, new Map([[fn, { code, variables, home, isConstructor }]]), waiting);
    spares.keep(fn, husks.get(fn) as ObjectPointer);
    return true;
  }

  private newestOf(old: Bytecode): Newest | undefined {
    const { machine, newest } = this;
    const { heap, modules } = machine;
    const stamp = stampOf(heap, old);
    if (!newest.value.has(stamp)) {
      const topLevel = presentTopLevel(machine, old);
      const code = topLevel && [...treesOf(heap, [topLevel])].find((each) => stampOf(heap, each) === stamp);
      const found = code && { code, outer: variablesByAtom(heap, modules.find(fileOf(machine, old))) };
      newest.edit().set(stamp, found || undefined);
    }
    return newest.value.get(stamp);
  }
}

function needsHome(heap: Heap, code: Bytecode): boolean {
  return (heap.byte(code + BYTECODE.flags) & BYTECODE_FLAG.needsHome) !== 0;
}

function innerNames(heap: Heap, code: Bytecode): Set<Atom> {
  const names = new Set<Atom>();
  eachCapture(heap, code, (name, record) => isInner(heap, record) && names.add(name));
  return names;
}

/** What QuickJS makes for a class's fields has no source, and never counts as the same. */
function haveSameSource(heap: Heap, a: Bytecode, b: Bytecode): boolean {
  const [first, second] = [a, b].map((code) => {
    const source = heap.word(code + BYTECODE.source);
    return heap.runtime.u8.subarray(source, source && source + heap.word(code + BYTECODE.sourceLength));
  }) as [Uint8Array, Uint8Array];
  return first.length > 0 && first.length === second.length && first.every((byte, index) => byte === second[index]);
}
