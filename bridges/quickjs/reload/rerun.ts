// The rule "rerun" ties each version of a script's modules to the next, so that older code follows along.
import type { Copy } from "../../../src/host/state/copy.js";
import { CAPTURED, MODULE, TAG } from "../binary/layout.js";
import {
  type Capture,
  codeOf,
  contentOf,
  type ModulePointer,
  releaseVariable,
  topLevelOf,
  type Variable,
  variablesOf,
} from "../closures.js";
import type { Import } from "../module-list.js";
import { COMPUTED_IMPORT } from "../specifiers.js";
import { childrenOf } from "./code.js";
import { detach } from "./links.js";
import type { Machine } from "./machine.js";
import { migrate } from "./migrate.js";
import { Successors } from "./successors.js";

const LITERAL_IMPORT = /\bimport\s*\(\s*["']([^"'\n]*)/g;

/** A module-level variable that has no successor yet. It is retained. */
interface Orphan {
  readonly file: string;
  readonly name: string;
  readonly variable: Variable;
  readonly isImported: boolean;
}

export class Versions {
  private readonly state = {
    orphans: [] as Orphan[],
    /** The last version of each file that has orphans. Each is retained. */
    retired: new Map<string, ModulePointer>(),
    /** The modules that had run to their end when the orphans were last looked at. -1 asks for a look. */
    settled: -1,
  };

  constructor(private readonly machine: Machine) {}

  save(copy: Copy): void {
    copy.fields(this.state);
  }

  /** Puts the game's modules aside, so that the next imports read them anew. Gives the imports that had worked. */
  retire(): Import[] {
    const { heap, modules } = this.machine;
    const old = [...modules.loaded()].filter(([file]) => modules.isGameFile(file));
    const working = new Set(old.flatMap(([file, module]) => (heap.byte(module + MODULE.hasFailed) ? [] : file)));
    const imported = [...modules.imports.value.values()].filter(({ name }) => working.has(name));
    modules.imports.replace(new Map());
    for (const [, module] of old) detach(heap, module);
    for (const [file, module] of old) {
      heap.unlink(module + MODULE.link); // the list's reference is now this one's
      const earlier = this.state.retired.get(file);
      this.state.retired.set(file, module);
      if (earlier) heap.release(earlier, TAG.module);
      for (const { name, variable, kind } of variablesOf(this.machine, module)) {
        const isImported = kind === CAPTURED.imported;
        this.state.orphans.push({ file, name, variable: heap.retain(variable), isImported });
      }
    }
    this.state.settled = -1;
    return imported;
  }

  /** A callback may hold a module from `import()`. That runs anew too, if its importer could still ask for it. */
  importAgain(imported: readonly Import[]): void {
    const { heap, modules, loader, link } = this.machine;
    let loaded = modules.loaded();
    for (const entry of imported) {
      const { importer, specifier, name } = entry;
      if (loaded.has(name) || !loaded.has(importer) || link.fileKind(name) !== "file") continue;
      const text = modules.textOf(importer);
      const literals = [...text.matchAll(LITERAL_IMPORT)].map(([, literal]) => literal);
      if (!literals.includes(specifier) && !COMPUTED_IMPORT.test(text)) continue;
      modules.note(entry);
      heap.unwind(loader.run(name));
      loaded = modules.loaded();
    }
  }

  /** Gives each orphan the variable of the same name in the same file, once that has a value. */
  rebind(): void {
    const { heap, modules } = this.machine;
    if (this.state.orphans.length === 0 && this.state.settled !== -1) return;
    const loaded = modules.loaded();
    const isDone = (module: ModulePointer): boolean => heap.byte(module + MODULE.status) === MODULE.evaluated;
    const settled = [...loaded.values()].filter(isDone).length;
    if (settled === this.state.settled && settled === loaded.size) return;
    const isReload = this.state.settled === -1;
    this.state.settled = settled;

    const current = new Map([...loaded].map(([file, module]) => [file, this.byName(module)]));
    const pairs = this.state.orphans.flatMap((orphan) => {
      const heir = current.get(orphan.file)?.get(orphan.name);
      return heir && this.canInherit(orphan.variable, heir.variable) ? { orphan, heir } : [];
    });
    if (pairs.length === 0 && !isReload) return;

    heap.runtime.withoutCollector(() => {
      const successors = new Successors(
        this.machine,
        this.machine.values,
        this.topLevelCode([...this.state.retired.values(), ...loaded.values()]),
      );
      // What a file declares is the better guide than what another imports, and a constant than a variable.
      const rank = ({ orphan, heir }: (typeof pairs)[number]): number =>
        orphan.isImported ? 2 : Number(!heir.isConst);
      for (const { orphan, heir } of pairs.sort((a, b) => rank(a) - rank(b))) {
        successors.addVariable(orphan.variable, heir.variable, heir.isConst);
      }
      migrate(this.machine, successors.complete());
      this.prune(new Set(pairs.map(({ orphan }) => orphan)));
    });
    heap.runtime.collect();
  }

  /** `let player;` may have been set by a callback that will not run again. Old code then keeps its own. */
  private canInherit(old: Variable, heir: Variable): boolean {
    const { heap, values } = this.machine;
    const isEmpty = (variable: Variable): boolean => values.isAbsent(contentOf(heap, variable));
    return heap.tag(contentOf(heap, heir)) !== TAG.uninitialized && (isEmpty(old) || !isEmpty(heir));
  }

  /** An orphan that only this list holds will never be read again. */
  private prune(adopted: ReadonlySet<Orphan>): void {
    const { heap, modules } = this.machine;
    const loaded = modules.loaded();
    for (const [file, module] of this.state.retired) {
      const heir = loaded.get(file);
      if (heir && heap.byte(heir + MODULE.status) !== MODULE.evaluated) continue;
      if (!heir && this.state.orphans.some((orphan) => orphan.file === file && !adopted.has(orphan))) continue;
      this.state.retired.delete(file);
      heap.release(module, TAG.module);
    }
    this.state.orphans = this.state.orphans.filter((orphan) => {
      const isSpent = adopted.has(orphan) || heap.word(orphan.variable) === 1;
      if (isSpent) releaseVariable(heap, orphan.variable);
      return !isSpent;
    });
  }

  private byName(module: ModulePointer): Map<string, Capture> {
    return new Map(variablesOf(this.machine, module).map((capture) => [capture.name, capture]));
  }

  /** The bytecode of the functions and methods that are written directly in these modules' top levels. */
  private topLevelCode(modules: readonly ModulePointer[]): Set<number> {
    const { heap } = this.machine;
    const topLevels = modules.map((module) => topLevelOf(heap, module)).filter(Boolean);
    return new Set(topLevels.flatMap((fn) => childrenOf(heap, codeOf(heap, fn))));
  }
}
