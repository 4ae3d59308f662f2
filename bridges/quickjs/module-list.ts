// The modules that an instance has loaded, their texts, and what they have imported.
import { HOST_LIMITS } from "../../src/host/limits.js";
import { VersionedMap } from "../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../src/host/state/copy.js";
import { CONTEXT, LINK, MODULE } from "./binary/layout.js";
import type { ModulePointer } from "./closures.js";
import type { ObjectPointer } from "./heap.js";
import type { Request } from "./package-json.js";
import { sharedMap, sharedSet } from "./shared.js";
import type { Memory } from "./strings.js";

export interface Import {
  readonly importer: string;
  readonly specifier: string;
  readonly how: Request;
  /** The file that it found, or the name of a built-in module. */
  readonly name: string;
}

const keyOf = ({ importer, specifier, how }: Omit<Import, "name">): string => `${how} ${importer}\0${specifier}`;

export class ModuleList {
  /** What this version's files have imported, in order. */
  readonly imports = sharedMap<string, Import>();
  /** The newest text of each file that has been loaded, by any version of the script. */
  private readonly texts = new VersionedMap<string, string>();
  /** Files that have been read, until the journal is told of them. */
  readonly untold = sharedSet<string>();

  constructor(private readonly memory: Memory) {}

  save(copy: Copy): void {
    for (const part of [this.imports, this.texts, this.untold]) copy.add(part);
  }

  note(entry: Import): void {
    if (this.imports.value.size < HOST_LIMITS.sourcesPerScript) this.imports.edit().set(keyOf(entry), entry);
  }

  noted(request: Omit<Import, "name">): Import | undefined {
    return this.imports.value.get(keyOf(request));
  }

  isGameFile(file: string): boolean {
    return this.texts.has(file);
  }

  textOf(file: string): string {
    return this.texts.get(file) ?? "";
  }

  /** The modules that an import can find, by name. */
  loaded(): Map<string, ModulePointer> {
    return new Map(this.listed().map((module) => [this.nameOf(module), module]));
  }

  isRunningTopLevel(fn: ObjectPointer): boolean {
    const { heap } = this.memory;
    return this.listed().some(
      (each) => heap.word(each + MODULE.function) === fn && !heap.byte(each + MODULE.hasFailed),
    );
  }

  /** 0 if no import can find it. */
  find(name: string): ModulePointer {
    const { heap, strings } = this.memory;
    const [atom, head] = [strings.atom(name), heap.context + CONTEXT.modules];
    let link = heap.word(head + LINK.next);
    while (link !== head && heap.word(link - MODULE.link + MODULE.name) !== atom) link = heap.word(link + LINK.next);
    return link === head ? 0 : link - MODULE.link;
  }

  /** Files by the state of their top levels. An importer comes before what it was first to import. */
  withStatus(status: "failed" | "waiting" | "unfinished"): string[] {
    const { heap } = this.memory;
    const tests = {
      failed: (module: ModulePointer) => heap.byte(module + MODULE.hasFailed) !== 0,
      waiting: (module: ModulePointer) => heap.byte(module + MODULE.status) === MODULE.waiting,
      unfinished: (module: ModulePointer) =>
        heap.byte(module + MODULE.status) >= MODULE.linked && heap.byte(module + MODULE.status) < MODULE.evaluated,
    };
    const chosen = this.listed().filter(tests[status]);
    return chosen.map((module) => this.nameOf(module)).filter((name) => this.isGameFile(name));
  }

  setText(file: string, source: string): void {
    this.texts.set(file, source);
  }

  /** The imports of this file look for their files again. */
  forgetImports(file: string): void {
    this.imports.replace(new Map([...this.imports.value].filter(([, { importer }]) => importer !== file)));
  }

  /** Later imports of this name get a new module. What has imported the old one points at it, so that stays. */
  setAside(name: string): void {
    const { heap, strings } = this.memory;
    const module = this.find(name);
    if (module === 0) return;
    heap.exports.freeAtom(heap.context, heap.word(module + MODULE.name));
    heap.setWord(module + MODULE.name, strings.retainAtom(strings.atom(`<${name}>`)));
  }

  nameOf(module: ModulePointer): string {
    const { heap, strings } = this.memory;
    return strings.ofAtom(heap.word(module + MODULE.name)) as string;
  }

  listed(): ModulePointer[] {
    const { heap } = this.memory;
    return heap.members(heap.context + CONTEXT.modules, MODULE.link);
  }
}
