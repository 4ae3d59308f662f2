// One attempt at the part of a reload that runs statements: what its steps share.
import type { Core } from "../core.js";
import { place } from "../errors.js";
import type { Script } from "../script.js";
import { type Call, endCalls } from "./call-log.js";
import { isThing } from "./contents.js";
import { withCounts } from "./counts.js";
import type { Thing, Things } from "./editor.js";
import type { Journal } from "./journal.js";
import type { Lessons } from "./lessons.js";
import type { Statement } from "./outline.js";
import type { Plan } from "./plan.js";
import { type Located, Step } from "./program.js";
import { Replay } from "./replay.js";
import type { Report } from "./report.js";

export class Attempt {
  readonly journal: Journal;
  readonly things: Things;
  readonly replay: Replay;

  /** `orphans` are the calls of the statements that are gone. */
  constructor(
    private readonly core: Core,
    private readonly script: Script,
    readonly plan: Plan,
    readonly lessons: Lessons,
    readonly report: Report,
    orphans: readonly Call[],
  ) {
    this.journal = script.journal as Journal;
    this.things = this.journal.editor.things;
    this.replay = new Replay(core, this.journal.program, lessons, orphans);
  }

  /** The objects that these statements may use. One that calls nothing can only reach what it names. */
  reachOf(statements: readonly Located<Statement>[]): Iterable<Thing> {
    const { plan } = this;
    const { start } = this.journal;
    if (statements.some(({ code }) => code.acts || code.imports.some(({ module }) => module)))
      return start.contents.keys();
    const named = statements.flatMap(({ file, code }) =>
      [...code.reads, ...code.assigns].map((path) => [file, path] as const),
    );
    const paths = [...named, ...plan.unset];
    const scopes = [...statements.map(({ file }) => file), ...paths.map(([file]) => file), ""].map((file) =>
      start.scopes.get(file),
    );
    const onTheWay = paths.flatMap(([file, path]) =>
      [...path.matchAll(/\./g)].map(({ index }) => plan.usage.valueAt(file, path.slice(0, index))),
    );
    return new Set(
      [...scopes, ...onTheWay, ...start.reach(named.map(([file, path]) => plan.usage.valueAt(file, path)))].filter(
        isThing,
      ),
    );
  }

  /** Their engine calls are answered from those that they made before, other than the `ended` ones. */
  run(statements: readonly Located<Statement>[], ended: readonly Call[] = []): void {
    const { journal, replay } = this;
    const { program, editor } = journal;
    this.end(ended);
    journal.watch(() => {
      for (const statement of statements) {
        const { file, code } = statement;
        const old = program.stepOf(statement);
        const calls = old?.calls.filter((call) => !ended.includes(call)) ?? [];
        replay.expect(calls, place({ file, line: code.line }), this.plan.added.has(code) ? code : undefined);
        // It draws the numbers that it drew before, and the game's own sequence does not notice.
        const live = editor.randomState().slice();
        if (old?.random) editor.randomState().set(old.random);
        const step = new Step(old?.random ?? live);
        if (old && ended.length === 0)
          [step.counts, step.skips] = [old.counts, [...old.skips, ...(this.lessons.skips.get(code) ?? [])]];
        const known = new Set(program.modules.keys());
        program.setStep(statement, step);
        journal.at(file, code.line);
        withCounts(this.things, step, () => editor.run(file, program.outline(file), code));
        editor.randomState().set(live);
        program.placeImports(file, known);
      }
    }, replay);
  }

  /** Ends what the old calls began that nothing has repeated. */
  finish(): void {
    const { replay, journal } = this;
    replay.finish(journal.pending);
    for (const { fn, place } of replay.begunAgain) this.report.begunAgain(fn, place);
    for (const call of this.end(replay.left)) if (!replay.hasOutdone(call)) this.report.stays(call);
    journal.keepStart(journal.start);
  }

  private end(calls: readonly Call[]): Call[] {
    return endCalls(this.core, this.script, calls);
  }
}
