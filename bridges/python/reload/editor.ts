// Python's part in the rule "keep". The work itself is in sandbox/editing.py and the files that it imports.
import type { Editor, Revision } from "../../../src/host/reload/editor.js";
import { StartAgain } from "../../../src/host/reload/lessons.js";
import type { Field, Outline, Statement } from "../../../src/host/reload/outline.js";
import type { Copy } from "../../../src/host/state/copy.js";
import type { Value } from "../../../src/host/values/values.js";
import { RANDOM } from "../binary/layout.js";
import { isTorn } from "../objects.js";
import type { Parts } from "../parts.js";
import type { PreludeName } from "../prelude.js";
import { InstalledFiles } from "./installed.js";
import { PythonOutline } from "./outline.js";
import { planRevision } from "./revision.js";
import { Sites } from "./sites.js";
import type { PythonField } from "./statements.js";
import { moveLines } from "./surgery.js";
import { PythonThings } from "./things.js";

/** A module-level `global` is an error after a use of its name. */
const CONCERNS_OTHER_STATEMENTS = /^global\b/m;

export class PythonEditor implements Editor {
  readonly things: PythonThings;
  private readonly sites = new Sites();
  /** The files of the reload that is under way. */
  private changed: readonly string[] = [];
  private installed: InstalledFiles | undefined;

  constructor(private readonly parts: Parts) {
    this.things = new PythonThings(parts);
  }

  save(copy: Copy): void {
    copy.add(this.things);
    copy.add(this.sites);
  }

  async prepare(changed: readonly string[]): Promise<void> {
    [this.changed, this.installed] = [changed, undefined];
  }

  /** The host follows edits to files, and cannot see those inside a wheel. */
  link(): void {
    const { objects, prelude, values } = this.parts;
    const archive = values.calls.entered(() =>
      objects.using(prelude.call("changed_archive", prelude.newStrings(this.changed)), (name) => prelude.string(name)),
    );
    if (archive) throw new StartAgain(`${archive} has changed`);
  }

  isInstalled(file: string): boolean {
    const { link, objects, prelude, values } = this.parts;
    const copied = (): string[] =>
      objects.using(prelude.call("copied_libraries", prelude.newStrings(this.changed)), (list) =>
        prelude.strings(list),
      );
    this.installed ??= new InstalledFiles(link, values.calls.entered(copied));
    return this.installed.has(file);
  }

  trace(isOn: boolean): void {
    this.parts.prelude.run("trace", this.parts.values.newBoolean(isOn));
  }

  loaded(file: string, source: string): void {
    this.things.noteSource(source);
    this.parts.link.journal?.loaded(file, source);
  }

  randomState(): Uint8Array {
    const start = this.parts.prelude.exports.generator + RANDOM.startBytes;
    return this.parts.objects.heap.u8.subarray(start, start + RANDOM.bytes);
  }

  /**
   * The host keeps outlines, so this may or may not be asked again after a restore. It therefore leaves the instance
   * alone, and `revise` finds the errors that only the compiler sees.
   */
  outline(file: string, source: string): Outline {
    try {
      return new PythonOutline(file, source);
    } catch (error) {
      this.ask("check_syntax", file, source, false); // for the error that a load would give
      throw error;
    }
  }

  revise({ file, before, after, lineOf }: Revision): number[] {
    const { objects, prelude, values } = this.parts;
    const next = after as PythonOutline;
    this.things.noteSource(next.source);
    this.tie(file, before as PythonOutline);
    const { excerpt, plan } = planRevision(before as PythonOutline, next, this.sites);
    this.checkSyntax(file, next, excerpt);
    const stuck = this.ask("revise", file, next.source, excerpt, next.postponesAnnotations, JSON.stringify(plan));
    objects.using(prelude.call("old_code", values.newString(file)), (codes) =>
      values.list(codes, (code) => moveLines(this.parts, code, lineOf)),
    );
    objects.runtime.linesMoved();
    return this.sites.sitesOf(stuck);
  }

  waitingSites(): number[] {
    return this.sites.sitesOf(this.ask("waiting_sites"));
  }

  run(file: string, outline: Outline, statement: Statement): void {
    const python = outline as PythonOutline;
    this.tie(file, python);
    const places = python.functionsOf(statement).map((fn) => python.placeOf(fn, this.sites));
    const plan = { places, line: statement.line, is_first: statement === python.statements[0] };
    this.ask("run_statement", file, python.excerpt([statement]), python.postponesAnnotations, JSON.stringify(plan));
  }

  addField(file: string, field: Field): boolean {
    const { owner, name, method, assignment } = field as PythonField;
    const [lacking] = this.ask("add_field", file, owner, name, method, assignment);
    return lacking === 0;
  }

  unload(file: string): void {
    this.ask("unload", file);
  }

  /** Compiling is most of what a reload costs. A file is sound if each statement is, so `excerpt` has only new ones. */
  private checkSyntax(file: string, outline: PythonOutline, excerpt: string): void {
    const { source, hasLateFuture, postponesAnnotations } = outline;
    const checkWhole = (): void => void this.ask("check_syntax", file, source, false);
    if (hasLateFuture || CONCERNS_OTHER_STATEMENTS.test(excerpt) || source.includes("\0")) checkWhole();
    try {
      this.ask("check_syntax", file, excerpt, postponesAnnotations);
    } catch (error) {
      if (!isTorn(error)) checkWhole(); // for the error that a load would give
      throw error;
    }
  }

  /** Gives the code that a load has run its sites, the first time that they are needed. */
  private tie(file: string, outline: PythonOutline): void {
    const [untied] = this.ask("count_untied", file);
    if (untied) this.ask("tie", file, JSON.stringify(outline.functions.map((fn) => outline.placeOf(fn, this.sites))));
  }

  /** Calls the prelude as one entry into the script. Gives the numbers in the result, if that is a list. */
  private ask(name: PreludeName, ...args: (string | boolean)[]): number[] {
    const { objects, prelude, values } = this.parts;
    const write = (each: string | boolean): Value =>
      typeof each === "string" ? values.newString(each) : values.newBoolean(each);
    const read = (result: Value): number[] => values.numbers(result, Number.POSITIVE_INFINITY) ?? [];
    return values.calls.entered(() => objects.using(prelude.call(name, ...args.map(write)), read));
  }
}
