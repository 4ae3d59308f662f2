// Code that a top-level statement loads by its own means: with `dofile`, or through a searcher such as Fennel's. It is
// no module of the program but a part of that statement, and runs again with it.
import { HOST_LIMITS } from "../../../src/host/limits.js";
import { rootOf, type Statement } from "../../../src/host/reload/outline.js";
import { VersionedMap } from "../../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../../src/host/state/copy.js";
import { outlineLua } from "./outline.js";
import type { LuaOutline } from "./syntax.js";
import type { Place } from "./tracer.js";

/** What a chunk counts for at least, towards the most text that is kept. */
const LEAST_CHARACTERS = 4096;

interface Chunk {
  readonly text: string;
  /** Only a reload needs them. */
  globals?: { readonly assigned: string[]; readonly read: string[] };
}

interface Use {
  readonly line: number;
  /** One that it compiled. */
  readonly chunk?: Chunk;
  /** The name of a module that a searcher found. */
  readonly module?: string;
  /** It ran that module, and did not just find it loaded. */
  readonly isFirst?: boolean;
}

export class IndirectCode {
  /** The names of all the modules that searchers have found. */
  readonly modules = new VersionedMap<string, true>();
  private readonly uses = new VersionedMap<string, readonly Use[]>();
  /** The version of each file that those lines are of. */
  private readonly sources = new VersionedMap<string, string>();

  constructor(private readonly forgetModule: (name: string) => void) {}

  save(copy: Copy): void {
    for (const part of [this.modules, this.uses, this.sources]) copy.add(part);
  }

  noteChunk([file, line]: Place, text: string): void {
    let kept = text.length;
    this.uses.forEach((uses) => {
      for (const { chunk } of uses) if (chunk) kept += Math.max(chunk.text.length, LEAST_CHARACTERS);
    });
    if (kept <= HOST_LIMITS.sourceBytes)
      this.uses.set(file, [...(this.uses.get(file) ?? []), { line, chunk: { text } }]);
  }

  /** False if that line has only required it once more. */
  noteModule([file, line]: Place, module: string, isFirst: boolean): boolean {
    const uses = this.uses.get(file) ?? [];
    if (uses.some((use) => use.line === line && use.module === module && (use.isFirst || !isFirst))) return false;
    this.modules.set(module, true);
    this.uses.set(file, [...uses, { line, module, isFirst }]);
    return true;
  }

  loaded(file: string, source: string): void {
    this.sources.set(file, source);
  }

  /** Adds to the statements of the version that is running what their own text does not show. */
  complete(file: string, outline: LuaOutline): void {
    if (this.sources.get(file) !== outline.source) return;
    for (const { line, chunk } of this.uses.get(file) ?? []) {
      const statement = statementAt(outline, line);
      if (!statement) continue;
      statement.acts = true;
      if (!chunk) continue;
      chunk.globals ??= globalsOf(chunk.text);
      for (const path of chunk.globals.assigned) statement.assigns.add(path);
      for (const path of chunk.globals.read) statement.reads.add(path);
    }
  }

  revise(file: string, before: LuaOutline, after: LuaOutline, lineOf: (line: number) => number): void {
    // A line that is gone counts as its neighbour, which is then a statement that was there already.
    const stays = ({ line }: Use): boolean => {
      const [was, is] = [statementAt(before, line), statementAt(after, lineOf(line))];
      return is !== undefined && (is.text === was?.text || !before.statements.some(({ text }) => text === is.text));
    };
    this.keepOnly(file, stays, lineOf);
    this.loaded(file, after.source);
    this.complete(file, after);
  }

  /** The statement is about to run again; or without one, the file is gone. */
  forget(file: string, outline?: LuaOutline, statement?: Statement): void {
    this.keepOnly(file, ({ line }) => outline !== undefined && statementAt(outline, line) !== statement);
  }

  private keepOnly(file: string, stays: (use: Use) => boolean, lineOf = (line: number): number => line): void {
    const uses = this.uses.get(file);
    if (!uses) return;
    const staying = uses.filter(stays);
    for (const use of uses) if (use.isFirst && !staying.includes(use)) this.forgetModule(use.module as string);
    this.uses.set(
      file,
      staying.map((use) => ({ ...use, line: lineOf(use.line) })),
    );
  }
}

function statementAt({ statements }: LuaOutline, line: number): Statement | undefined {
  return statements.findLast((each) => each.line <= line);
}

function globalsOf(text: string): Required<Chunk>["globals"] {
  const { statements, functions, isShared } = outlineLua(text);
  const isGlobal = (path: string): boolean => isShared(rootOf(path));
  const assigned = statements.flatMap(({ assigns }) => [...assigns]).filter(isGlobal);
  // Its functions count too, since any of them may have been called.
  const read = [...statements, ...functions].flatMap(({ reads }) => [...reads]).filter(isGlobal);
  return { assigned, read };
}
