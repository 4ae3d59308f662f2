// Gives each function of a file the new code of its site, and brings the code that has to stay up to date.
import { BYTECODE, BYTECODE_FLAG, FUNCTION } from "../binary/layout.js";
import { type Bytecode, codeOf, type ModulePointer } from "../closures.js";
import type { ObjectPointer } from "../heap.js";
import { moveLines } from "../lines.js";
import { type Spares, variablesFor } from "./captured.js";
import { functionOf } from "./census.js";
import { type Compiled, childrenOf, stampOf, treesOf } from "./code.js";
import type { Machine } from "./machine.js";
import type { Stragglers } from "./stragglers.js";
import { Surroundings } from "./surroundings.js";
import { type Body, isHusk, swapBodies } from "./swap.js";
import { censusOf, rebind, variablesByAtom } from "./top-level.js";

export class Renewal {
  /** Those of all calls that were waiting when it ran. */
  readonly waitingStamps: number[] = [];
  /** The sites that could not follow everywhere. */
  private readonly stuck = new Set<number>();
  /** By stamp. */
  private readonly newest: Map<number, Compiled>;

  /** `version` is the module's new one. */
  constructor(
    private readonly machine: Machine,
    private readonly spares: Spares,
    private readonly stragglers: Stragglers,
    private readonly module: ModulePointer,
    private readonly version: readonly Compiled[],
  ) {
    this.newest = new Map(version.map((each) => [stampOf(machine.heap, each.code), each]));
  }

  /** The collector must be paused. */
  run(lineOf: (line: number) => number): number[] {
    const { machine, module } = this;
    const { heap } = machine;
    const census = censusOf(heap, module);
    const closures = census.closures.filter((fn) => !this.isNewest(codeOf(heap, fn)));
    const surroundings = new Surroundings(machine, this.spares, census.closures, this.version);
    const bodies = this.bodiesFor(closures, surroundings);

    // Nothing may be freed while the census is in use.
    for (const fn of closures) heap.retain(fn);
    const waiting = new Set(census.waiting.map((frame) => codeOf(heap, functionOf(heap, frame))));
    for (const code of waiting) this.waitingStamps.push(stampOf(heap, code));
    const husks = swapBodies(machine, bodies, census.waiting);
    const old = closures.map((fn) => heap.retain(husks.get(fn) ?? fn));
    for (const [fn, husk] of husks) this.spares.keep(fn, husk);
    surroundings.release();
    for (const fn of closures) heap.release(fn);

    const living = old.filter((fn) => heap.word(fn) > 1);
    rebind(heap, module, living);
    const roots = living.map((fn) => codeOf(heap, fn));
    for (const code of treesOf(heap, roots)) {
      moveLines(heap, code, lineOf);
      for (const child of childrenOf(heap, code)) this.lookAhead(child, waiting.has(code));
    }
    for (const fn of old) heap.release(fn);
    return [...this.stuck];
  }

  private isNewest(code: Bytecode): boolean {
    return this.newest.get(stampOf(this.machine.heap, code))?.code === code;
  }

  private bodiesFor(closures: readonly ObjectPointer[], surroundings: Surroundings): Map<ObjectPointer, Body> {
    const { heap } = this.machine;
    const outer = variablesByAtom(heap, this.module);
    const bodies = new Map<ObjectPointer, Body>();
    for (const fn of closures) {
      const compiled = isHusk(heap, fn) ? undefined : this.newest.get(stampOf(heap, codeOf(heap, fn)));
      if (!compiled) continue;
      const { code, unit } = compiled;
      let own: ReturnType<Spares["variablesOf"]> | undefined;
      const variables = variablesFor(heap, code, outer, (name, record) => {
        own ??= this.spares.variablesOf(fn);
        return own.get(name) ?? surroundings.variable(fn, compiled, name, record);
      });
      const flags = heap.byte(code + BYTECODE.flags);
      const needsHome = (flags & BYTECODE_FLAG.needsHome) !== 0;
      const home = heap.word(fn + FUNCTION.home) || (needsHome ? surroundings.home(fn, compiled) : 0);
      const isConstructor = unit.role === "constructor" || (flags & BYTECODE_FLAG.hasPrototype) !== 0;
      if (variables && (home !== 0 || !needsHome)) bodies.set(fn, { code, variables, home, isConstructor });
      else this.leaveBehind(compiled);
    }
    return bodies;
  }

  /** Old code can still make closures of this code. A call that is waiting is sure to be such code. */
  private lookAhead(code: Bytecode, isInWaitingCall: boolean): void {
    const compiled = this.newest.get(stampOf(this.machine.heap, code));
    if (compiled && !this.stragglers.expect(code, compiled.code) && isInWaitingCall) this.leaveBehind(compiled);
  }

  private leaveBehind({ unit, code }: Compiled): void {
    this.stuck.add(unit.outline?.site ?? 0);
    this.stragglers.behind.edit().add(stampOf(this.machine.heap, code));
  }
}
