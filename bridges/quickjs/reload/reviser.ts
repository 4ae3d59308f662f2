// Puts a new version of a file in the place of the last, and gives each function the new code of its site.
import type { Revision } from "../../../src/host/reload/editor.js";
import { type Bytecode, codeOf, eachCapture, type ModulePointer, repoint, slotOf, topLevelOf } from "../closures.js";
import type { ObjectPointer } from "../heap.js";
import { BYTECODE, BYTECODE_FLAG, FUNCTION, MODULE } from "../layout.js";
import { moveLines } from "../lines.js";
import { type Spares, variablesFor } from "./captured.js";
import { type Census, takeCensus } from "./census.js";
import { type Compiled, childrenOf, isInner, pairUnits, type Stamps, stampOf, treesOf } from "./code.js";
import { describeExports, detach, isLinked, relink, renewNamespace, unlinkedSources } from "./links.js";
import type { Machine } from "./machine.js";
import type { Plan, Unit } from "./outline/plan.js";
import { Surroundings } from "./surroundings.js";
import { type Body, isHusk, swapBodies } from "./swap.js";
import { replaceTopLevel, variablesByAtom } from "./top-level.js";

export class Reviser {
  /** By stamp. A stamp that a failed reload gave out is never met again. */
  private readonly sites = new Map<number, number>();
  /** The files that have been revised since `link`, and whether any now exports something else. */
  private readonly revised = new Set<string>();
  private haveExportsChanged = false;

  constructor(
    private readonly machine: Machine,
    private readonly stamps: Stamps,
    private readonly spares: Spares,
  ) {}

  /** The present code of a module, which `plan` must be the outline of. */
  versionOf(module: ModulePointer, plan: Plan): Compiled[] {
    const { heap } = this.machine;
    const topLevel = codeOf(heap, topLevelOf(heap, module));
    this.stamps.apply(topLevel);
    return pairUnits(heap, childrenOf(heap, topLevel), plan.units);
  }

  revise(module: ModulePointer, { file, before, after, lineOf }: Revision): number[] {
    const { machine, sites } = this;
    const { heap, modules } = machine;
    const stampByKey = new Map<number, number>();
    for (const { unit, code } of this.versionOf(module, before as Plan)) {
      if (!unit.outline) continue;
      stampByKey.set(keyOf(unit), stampOf(heap, code));
      sites.set(stampOf(heap, code), unit.outline.site);
    }

    const next = modules.compileAside(file, (after as Plan).code);
    const topLevel = heap.word(next + MODULE.function);
    const version = pairUnits(heap, childrenOf(heap, topLevel), (after as Plan).units);
    const known = new Map<Bytecode, number>();
    for (const { unit, code } of version) {
      const stamp = unit.outline && stampByKey.get(keyOf(unit));
      if (stamp) known.set(code, stamp);
    }
    this.stamps.apply(topLevel, known);

    const exported = describeExports(heap, module);
    replaceTopLevel(machine, module, next);
    relink(machine, module, false);
    this.revised.add(file);
    this.haveExportsChanged ||= describeExports(heap, module) !== exported;
    return heap.runtime.withoutCollector(() => this.renewFunctions(module, version, lineOf));
  }

  /** It throws if a module asks for what another does not export. */
  link(isForAll = false): void {
    const { machine } = this;
    const { heap, modules } = machine;
    const everything = isForAll || this.haveExportsChanged;
    const files = everything ? modules.loaded() : [...this.revised].map((file) => [file, modules.find(file)] as const);
    const linked = [...files].filter(([file, each]) => each !== 0 && modules.isGameFile(file) && isLinked(heap, each));
    this.revised.clear();
    this.haveExportsChanged = false;
    for (const [, module] of linked) {
      if (heap.byte(module + MODULE.hasFailed) || !relink(machine, module, true)) continue;
      this.stamps.apply(codeOf(heap, topLevelOf(heap, module)));
      heap.runtime.withoutCollector(() => this.rebind(module, this.closuresOf(module, takeCensus(heap))));
    }
    if (everything) for (const [, module] of linked) renewNamespace(machine, module);
  }

  /** The modules that have yet to run, though others pass their exports on. */
  passedOn(): ModulePointer[] {
    const { heap, modules } = this.machine;
    const all = modules.listed();
    if (all.every((each) => isLinked(heap, each))) return [];
    return all.flatMap((each) => (isLinked(heap, each) ? unlinkedSources(heap, each) : []));
  }

  waitingSites(): number[] {
    const { heap } = this.machine;
    const stamps = takeCensus(heap).waiting.map((slot) => stampOf(heap, codeOf(heap, heap.word(slot))));
    return [...new Set(stamps.flatMap((stamp) => this.sites.get(stamp) ?? []))];
  }

  /** Other modules that are no longer imported may point at it, so an empty one stays. */
  unload(file: string): void {
    const { machine } = this;
    const { heap, modules } = machine;
    const module = modules.find(file);
    if (module === 0) return;
    if (isLinked(heap, module)) {
      detach(heap, module);
      replaceTopLevel(machine, module, modules.compileAside(file, ""));
    }
    modules.setAside(file);
  }

  private renewFunctions(module: ModulePointer, version: Compiled[], lineOf: Revision["lineOf"]): number[] {
    const { machine, spares } = this;
    const { heap } = machine;
    const census = takeCensus(heap);
    const closures = this.closuresOf(module, census);
    const newest = new Map(version.map((each) => [stampOf(heap, each.code), each]));
    const outer = variablesByAtom(heap, module);
    const surroundings = new Surroundings(machine, spares, census, version);
    const [bodies, stuck] = [new Map<ObjectPointer, Body>(), new Set<number>()];
    for (const fn of closures) {
      const compiled = isHusk(heap, fn) ? undefined : newest.get(stampOf(heap, codeOf(heap, fn)));
      if (!compiled) continue;
      const { code, unit } = compiled;
      let own: ReturnType<Spares["variablesOf"]> | undefined;
      const variables = variablesFor(heap, code, outer, (name, record) => {
        own ??= spares.variablesOf(fn);
        return own.get(name) ?? surroundings.variable(fn, compiled, name, record);
      });
      const flags = heap.byte(code + BYTECODE.flags);
      const needsHome = (flags & BYTECODE_FLAG.needsHome) !== 0;
      const home = heap.word(fn + FUNCTION.home) || (needsHome ? surroundings.home(fn, compiled) : 0);
      const isConstructor = unit.role === "constructor" || (flags & BYTECODE_FLAG.hasPrototype) !== 0;
      if (variables && (home !== 0 || !needsHome)) bodies.set(fn, { code, variables, home, isConstructor });
      else {
        stuck.add(unit.outline?.site ?? 0);
        spares.behind.add(stampOf(heap, code));
      }
    }

    // Nothing may be freed while the census is in use.
    for (const fn of closures) heap.retain(fn);
    const husks = swapBodies(machine, bodies, census.waiting);
    const old = closures.map((fn) => husks.get(fn) ?? fn).map((fn) => heap.retain(fn));
    for (const [fn, husk] of husks) spares.keep(fn, husk);
    surroundings.release();
    for (const fn of closures) heap.release(fn);
    const living = old.filter((fn) => heap.word(fn) > 1);
    this.rebind(module, living);
    const oldCode = living.map((fn) => codeOf(heap, fn));
    for (const code of treesOf(heap, oldCode)) moveLines(heap, code, lineOf);
    for (const fn of old) heap.release(fn);
    return [...stuck];
  }

  /** All that run code of its file, but for its present top level. */
  private closuresOf(module: ModulePointer, { closures }: Census): ObjectPointer[] {
    const { heap } = this.machine;
    const topLevel = topLevelOf(heap, module);
    const file = heap.word(codeOf(heap, topLevel) + BYTECODE.file);
    return closures.filter((fn) => heap.word(codeOf(heap, fn) + BYTECODE.file) === file && fn !== topLevel);
  }

  /** A name means the module's present variable, also in old code, and also once it is imported from elsewhere. */
  private rebind(module: ModulePointer, closures: readonly ObjectPointer[]): void {
    const { heap } = this.machine;
    const variables = variablesByAtom(heap, module, true);
    const stamped = closures.filter((fn) => stampOf(heap, codeOf(heap, fn)) !== 0).map((fn) => heap.retain(fn));
    for (const fn of stamped) {
      eachCapture(heap, codeOf(heap, fn), (name, record, index) => {
        const variable = isInner(heap, record) ? undefined : variables.get(name);
        if (variable) repoint(heap, slotOf(heap, fn, index), variable);
      });
    }
    for (const fn of stamped) heap.release(fn);
  }
}

/** A class's constructor and its field initialiser share a site. */
function keyOf({ outline, role }: Unit): number {
  return 2 * (outline?.site ?? 0) + Number(role === "fields");
}
