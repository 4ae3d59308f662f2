// Ties each version of a script's modules to the next, so that code of older ones follows along.
import { type Capture, contentOf, releaseVariable, type Variable, variablesOf } from "../closures.js";
import type { Instance } from "../instance.js";
import { BYTECODE, CAPTURE, FUNCTION, MODULE, PROPERTY, TAG, VALUE_BYTES } from "../layout.js";
import type { Import, ModulePointer } from "../modules.js";
import { COMPUTED_IMPORT } from "../sources.js";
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
  private orphans: Orphan[] = [];
  /** The last version of each file that has orphans. Each is retained. */
  private retired = new Map<string, ModulePointer>();
  /** The modules that had run to their end when the orphans were last looked at. -1 asks for a look. */
  private settled = -1;

  constructor(private readonly instance: Instance) {}

  save(): () => void {
    const saved = { orphans: [...this.orphans], retired: new Map(this.retired), settled: this.settled };
    return () => Object.assign(this, saved);
  }

  /** Puts the game's modules aside, so that the next imports read them anew. Gives the imports that had worked. */
  retire(): Import[] {
    const { heap, modules } = this.instance;
    const old = [...modules.loaded()].filter(([file]) => modules.isGameFile(file));
    const working = new Set(old.flatMap(([file, module]) => (heap.byte(module + MODULE.hasFailed) ? [] : file)));
    const imported = [...modules.imports.values()].filter(({ name }) => working.has(name));
    modules.imports = new Map();
    for (const [, module] of old) this.detach(module);
    for (const [file, module] of old) {
      heap.unlink(module + MODULE.link); // the list's reference is now this one's
      const earlier = this.retired.get(file);
      this.retired.set(file, module);
      if (earlier) heap.release(earlier, TAG.module);
      for (const { name, variable, kind } of variablesOf(this.instance, module)) {
        this.orphans.push({ file, name, variable: heap.retain(variable), isImported: kind === CAPTURE.imported });
      }
    }
    this.settled = -1;
    return imported;
  }

  /** A callback may hold a module from `import()`. That runs anew too, if its importer could still ask for it. */
  importAgain(imported: readonly Import[]): void {
    const { heap, modules, link } = this.instance;
    let loaded = modules.loaded();
    for (const entry of imported) {
      const { importer, specifier, name } = entry;
      if (loaded.has(name) || !loaded.has(importer) || link.fileKind(name) !== "file") continue;
      const text = modules.textOf(importer);
      const literals = [...text.matchAll(LITERAL_IMPORT)].map(([, literal]) => literal);
      if (!literals.includes(specifier) && !COMPUTED_IMPORT.test(text)) continue;
      modules.note(entry);
      heap.unwind(modules.run(name));
      loaded = modules.loaded();
    }
  }

  /** Gives each orphan the variable of the same name in the same file, once that has a value. */
  rebind(): void {
    const { heap, modules } = this.instance;
    if (this.orphans.length === 0 && this.settled !== -1) return;
    const loaded = modules.loaded();
    const isDone = (module: ModulePointer): boolean => heap.byte(module + MODULE.status) === MODULE.evaluated;
    const settled = [...loaded.values()].filter(isDone).length;
    if (settled === this.settled && settled === loaded.size) return;
    const isReload = this.settled === -1;
    this.settled = settled;

    const current = new Map([...loaded].map(([file, module]) => [file, this.byName(module)]));
    const pairs = this.orphans.flatMap((orphan) => {
      const heir = current.get(orphan.file)?.get(orphan.name);
      return heir && this.canInherit(orphan.variable, heir.variable) ? { orphan, heir } : [];
    });
    if (pairs.length === 0 && !isReload) return;

    heap.runtime.withoutCollector(() => {
      const successors = new Successors(
        this.instance,
        this.topLevelCode([...this.retired.values(), ...loaded.values()]),
      );
      // What a file declares is the better guide than what another imports, and a constant than a variable.
      const rank = ({ orphan, heir }: (typeof pairs)[number]): number =>
        orphan.isImported ? 2 : Number(!heir.isConst);
      for (const { orphan, heir } of pairs.sort((a, b) => rank(a) - rank(b))) {
        successors.addVariable(orphan.variable, heir.variable, heir.isConst);
      }
      migrate(this.instance, successors.complete());
      this.prune(new Set(pairs.map(({ orphan }) => orphan)));
    });
  }

  /** `let player;` may have been set by a callback that will not run again. Old code then keeps its own. */
  private canInherit(old: Variable, heir: Variable): boolean {
    const { heap, values } = this.instance;
    const isEmpty = (variable: Variable): boolean => values.isAbsent(contentOf(heap, variable));
    return heap.tag(contentOf(heap, heir)) !== TAG.uninitialized && (isEmpty(old) || !isEmpty(heir));
  }

  /** An orphan that only this list holds will never be read again. */
  private prune(adopted: ReadonlySet<Orphan>): void {
    const { heap, modules } = this.instance;
    const loaded = modules.loaded();
    for (const [file, module] of this.retired) {
      const heir = loaded.get(file);
      if (heir && heap.byte(heir + MODULE.status) !== MODULE.evaluated) continue;
      if (!heir && this.orphans.some((orphan) => orphan.file === file && !adopted.has(orphan))) continue;
      this.retired.delete(file);
      heap.release(module, TAG.module);
    }
    this.orphans = this.orphans.filter((orphan) => {
      const isSpent = adopted.has(orphan) || heap.word(orphan.variable) === 1;
      if (isSpent) releaseVariable(heap, orphan.variable);
      return !isSpent;
    });
  }

  /** Modules point at each other without counting it. An old one must never follow those pointers again. */
  private detach(module: ModulePointer): void {
    const { heap } = this.instance;
    const namespace = heap.object(module + MODULE.namespace);
    if (namespace !== 0) {
      heap.eachProperty(namespace, (atom, flags) => {
        if ((flags & PROPERTY.kindMask) !== PROPERTY.lazy) return;
        const out = heap.pushUndefined();
        heap.calls.get(heap.context, namespace, atom, namespace, 0, out);
        heap.unwind(out);
      });
    }
    // If it is still waiting, it now ends as one that has already failed does: it tells no importer.
    heap.runtime.u8[module + MODULE.status] = MODULE.evaluated;
    heap.runtime.u8[module + MODULE.hasFailed] = 1;
  }

  private byName(module: ModulePointer): Map<string, Capture> {
    return new Map(variablesOf(this.instance, module).map((capture) => [capture.name, capture]));
  }

  /** The bytecode of the functions and methods that are written directly in these modules' top levels. */
  private topLevelCode(modules: readonly ModulePointer[]): Set<number> {
    const { heap } = this.instance;
    const code = new Set<number>();
    for (const module of modules) {
      const fn = heap.object(module + MODULE.function);
      const bytecode = fn && heap.word(fn + FUNCTION.bytecode);
      for (let index = 0; bytecode && index < heap.word(bytecode + BYTECODE.constantCount); index++) {
        const constant = heap.word(bytecode + BYTECODE.constants) + index * VALUE_BYTES;
        if (heap.tag(constant) === TAG.bytecode) code.add(heap.word(constant));
      }
    }
    return code;
  }
}
