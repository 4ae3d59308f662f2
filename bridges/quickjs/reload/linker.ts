// Keeps modules tied to each other while a reload replaces, adds and unloads some of them.
import { MODULE, TAG } from "../binary/layout.js";
import { codeOf, type ModulePointer, topLevelOf } from "../closures.js";
import type { Stamps } from "./code.js";
import { describeExports, detach, isLinked, relink, renewNamespace, requestsOf, unlinkedSources } from "./links.js";
import type { Machine } from "./machine.js";
import { censusOf, rebind, replaceTopLevel } from "./top-level.js";

export class Linker {
  /** What `link` has to look at. */
  readonly pending = { replaced: new Set<string>(), isForAll: false };

  constructor(
    private readonly machine: Machine,
    private readonly stamps: Stamps,
  ) {}

  /** It takes over `next`, which has only been compiled. */
  replace(file: string, module: ModulePointer, next: ModulePointer): void {
    const { machine } = this;
    const exported = describeExports(machine.heap, module);
    replaceTopLevel(machine, module, next);
    relink(machine, module, false);
    this.pending.replaced.add(file);
    this.pending.isForAll ||= describeExports(machine.heap, module) !== exported;
  }

  /** Other modules may still point at it, so an empty one stays. */
  unload(file: string): void {
    const { machine } = this;
    const { heap, modules, loader } = machine;
    const module = modules.find(file);
    if (module === 0) return;
    if (isLinked(heap, module)) {
      detach(heap, module);
      replaceTopLevel(machine, module, loader.compileAside(file, ""));
    }
    modules.setAside(file);
    this.pending.isForAll = true;
  }

  /** It throws if a module asks for a file or an export that is not there. */
  link(): void {
    const { machine } = this;
    const { isForAll, replaced } = this.pending;
    const { heap, modules } = machine;
    const files = isForAll ? modules.loaded() : [...replaced].map((file) => [file, modules.find(file)] as const);
    const working = [...files].filter(([file, module]) => modules.isGameFile(file) && this.isWorking(module));
    for (const [file, module] of working) this.findAgain(file, module);
    for (const [, module] of working) {
      if (!relink(machine, module, true)) continue;
      this.stamps.apply(codeOf(heap, topLevelOf(heap, module)));
      rebind(heap, module, censusOf(heap, module).closures);
    }
    if (isForAll) for (const [, module] of working) renewNamespace(machine, module);
    replaced.clear();
    this.pending.isForAll = false;
  }

  /**
   * Runs those of these modules that a reload has added, and tells whether there were any. The host cannot tell who
   * reads a new module whose exports are passed on, so such a one runs at the first chance.
   */
  runAdded(requests: readonly ModulePointer[]): boolean {
    const { heap, modules, loader, waits } = this.machine;
    const all = modules.listed();
    if (all.every((each) => isLinked(heap, each))) return false;
    const passedOn = all.flatMap((each) => (isLinked(heap, each) ? unlinkedSources(heap, each) : []));
    const added = new Set([...passedOn, ...requests.filter((each) => !isLinked(heap, each))]);
    if (added.size === 0) return false;
    for (const module of added) waits.follow(heap.word(loader.evaluate(module)));
    this.pending.isForAll = true;
    this.link();
    return true;
  }

  isWorking(module: ModulePointer): boolean {
    const { heap } = this.machine;
    return module !== 0 && isLinked(heap, module) && !heap.byte(module + MODULE.hasFailed);
  }

  /** An import of a file that has been unloaded may find another now: `a.ts` for `a.js`, say. */
  private findAgain(file: string, module: ModulePointer): void {
    const { heap, modules, loader } = this.machine;
    if (!requestsOf(heap, module).some((each) => heap.byte(each + MODULE.hasFailed))) return;
    modules.forgetImports(file);
    const again = loader.compileAside(file, loader.translate(file, modules.textOf(file)));
    heap.exchange(module, again, MODULE.requests, MODULE.exports);
    heap.release(again, TAG.module);
  }
}
