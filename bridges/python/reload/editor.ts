// Python's part in the rule "keep". The work itself is in sandbox/editing.py and the files that it imports.
import type { Editor, Revision } from "../../../src/host/reload/editor.js";
import type { Field, FunctionOutline, Outline, Statement } from "../../../src/host/reload/outline.js";
import type { Value } from "../../../src/host/values/values.js";
import { RANDOM } from "../layout.js";
import type { Parts } from "../parts.js";
import type { PreludeName } from "../prelude.js";
import { moveLines } from "./lines.js";
import { PythonOutline } from "./outline.js";
import type { PythonField } from "./statements.js";
import { PythonThings } from "./things.js";

export class PythonEditor implements Editor {
  readonly things: PythonThings;

  constructor(private readonly parts: Parts) {
    this.things = new PythonThings(parts);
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

  outline(file: string, source: string): Outline {
    this.ask("check_syntax", file, source);
    return new PythonOutline(file, source);
  }

  revise({ file, before, after, lineOf }: Revision): number[] {
    const { objects, prelude, values } = this.parts;
    const [old, next] = [before, after] as [PythonOutline, PythonOutline];
    this.things.noteSource(next.source);
    const earlier = new Map(old.functions.map((fn) => [fn.site, fn]));
    const edited = next.functions.filter(({ site, text }) => (earlier.get(site)?.text ?? text) !== text);
    const plan = {
      before: old.functions.map((fn) => old.placeOf(fn)),
      after: next.functions.map((fn) => next.placeOf(fn)),
      edited: edited.map(({ site }) => site),
      // The host sees to the others, by running their statements again.
      defaults: edited.flatMap((fn) => (fn.parent ? editedDefaults(old, earlier.get(fn.site), next, fn) : [])),
    };
    const stuck = this.ask("revise", file, next.source, JSON.stringify(plan));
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
    const places = python.functions.filter((fn) => fn.statement === statement).map((fn) => python.placeOf(fn));
    const plan = { places, line: statement.line, is_first: statement === python.statements[0] };
    this.ask("run_statement", file, python.sourceOf(statement), JSON.stringify(plan));
  }

  addField(file: string, field: Field): boolean {
    const { owner, name, method, assignment } = field as PythonField;
    const [lacking] = this.ask("add_field", file, owner, name, method, assignment);
    return lacking === 0;
  }

  unload(file: string): void {
    this.ask("unload", file);
  }

  /** Calls the prelude as one entry into the script. Gives the numbers in the result, if that is a list. */
  private ask(name: PreludeName, ...texts: string[]): number[] {
    const { objects, prelude, values } = this.parts;
    const read = (result: Value): number[] => values.numbers(result, Number.POSITIVE_INFINITY) ?? [];
    return values.callbacks.entered(() =>
      objects.using(prelude.call(name, ...texts.map((text) => values.newString(text))), read),
    );
  }
}

/** A site, a parameter and its default's new source, which is "" if it has none any more. */
function editedDefaults(
  before: PythonOutline,
  old: FunctionOutline | undefined,
  after: PythonOutline,
  fn: FunctionOutline,
): [number, string, string][] {
  const [was, is] = [old && before.details.get(old)?.defaults, after.details.get(fn)?.defaults];
  return [...new Set([...(was?.keys() ?? []), ...(is?.keys() ?? [])])]
    .filter((name) => was?.get(name) !== is?.get(name))
    .map((name) => [fn.site, name, is?.get(name) ?? ""]);
}
