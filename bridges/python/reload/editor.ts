// Python's part in the rule "keep". The work itself is in sandbox/editing.py and the files that it imports.

import type { Editor, Revision } from "../../../src/host/reload/editor.js";
import type { Field, Outline, Statement } from "../../../src/host/reload/outline.js";
import { VersionedMap } from "../../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../../src/host/state/copy.js";
import type { Value } from "../../../src/host/values/values.js";
import { RANDOM } from "../binary/layout.js";
import { isTorn } from "../objects.js";
import type { Parts } from "../parts.js";
import type { PreludeName } from "../prelude.js";
import { PythonOutline } from "./outline.js";
import { planRevision } from "./revision.js";
import type { PythonField } from "./statements.js";
import { moveLines } from "./surgery.js";
import { PythonThings } from "./things.js";

/** A module-level `global` is an error after a use of its name. */
const CONCERNS_OTHER_STATEMENTS = /^global\b/m;

export class PythonEditor implements Editor {
  readonly things: PythonThings;
  /** The statements of each file's last text that compiled. */
  private readonly sound = new VersionedMap<string, ReadonlySet<string>>();

  constructor(private readonly parts: Parts) {
    this.things = new PythonThings(parts);
  }

  save(copy: Copy): void {
    copy.add(this.things);
    // It stays true after a failed reload. But it decides what the next one compiles, and so where objects will lie.
    if (!copy.isBrief) copy.add(this.sound);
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

  /** Compiling is most of what a reload costs. A file is sound if each statement is, so only new ones are compiled. */
  outline(file: string, source: string): Outline {
    const check = (text: string, postpones = false): void => void this.ask("check_syntax", file, text, postpones);
    let outline: PythonOutline;
    try {
      outline = new PythonOutline(file, source);
      const sound = this.sound.get(file);
      const excerpt = outline.excerpt(outline.statements.filter((each) => !sound?.has(outline.sourceOf(each))));
      const isEnough = sound && !CONCERNS_OTHER_STATEMENTS.test(excerpt) && !source.includes("\0");
      if (isEnough && !outline.hasLateFuture) check(excerpt, outline.postponesAnnotations);
      else check(source);
    } catch (error) {
      if (!isTorn(error)) check(source); // for the error that a load would give
      throw error;
    }
    this.sound.set(file, new Set(outline.statements.map((each) => outline.sourceOf(each))));
    return outline;
  }

  revise({ file, before, after, lineOf }: Revision): number[] {
    const { objects, prelude, values } = this.parts;
    const next = after as PythonOutline;
    this.things.noteSource(next.source);
    this.tie(file, before as PythonOutline);
    const { excerpt, plan } = planRevision(before as PythonOutline, next);
    const stuck = this.ask("revise", file, next.source, excerpt, next.postponesAnnotations, JSON.stringify(plan));
    objects.using(prelude.call("old_code", values.newString(file)), (codes) =>
      values.list(codes, (code) => moveLines(this.parts, code, lineOf)),
    );
    return stuck;
  }

  waitingSites(): number[] {
    return this.ask("waiting_sites");
  }

  run(file: string, outline: Outline, statement: Statement): void {
    const python = outline as PythonOutline;
    this.tie(file, python);
    const places = python.functionsOf(statement).map((fn) => python.placeOf(fn));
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

  /** Gives the code that a load has run its sites, the first time that they are needed. */
  private tie(file: string, outline: PythonOutline): void {
    const [untied] = this.ask("count_untied", file);
    if (untied) this.ask("tie", file, JSON.stringify(outline.functions.map((fn) => outline.placeOf(fn))));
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
