// The rule "keep": a reload changes what was edited, and nothing else.
import type { Core } from "../core.js";
import { place } from "../errors.js";
import type { Script } from "../script.js";
import { callbacksOf } from "./call-log.js";
import { compare, type FileEdit } from "./compare.js";
import type { Journal } from "./journal.js";
import { Lessons, Retry, StartAgain } from "./lessons.js";
import { followWrittenOrder } from "./order.js";
import type { Import, Statement } from "./outline.js";
import { lastOf } from "./paths.js";
import { Plan, type Removal } from "./plan.js";
import { namesOf, type Program, type Step } from "./program.js";
import { type ReloadReport, Report } from "./report.js";
import { TopLevelEdit } from "./top-level-edit.js";

/** Runs `work` as a top level of the script, all or nothing. */
export type Transact = (work: () => void) => void;

/** It throws `StartAgain` for an edit that the running script cannot take. */
export function applyEdits(core: Core, script: Script, transact: Transact): ReloadReport {
  const journal = script.journal as Journal;
  const { program } = journal;
  const lessons = new Lessons();
  let changes: Changes | undefined;
  for (;;) {
    const report = new Report();
    const held = core.holdLog();
    try {
      transact(() => {
        changes ??= readChanges(script, program, journal.pending);
        attempt(core, script, changes, lessons, report);
      });
    } catch (error) {
      held.end(!(error instanceof Retry || error instanceof StartAgain));
      if (error instanceof Retry) continue;
      throw error;
    }
    held.end(true);
    journal.pending.clear();
    return report.result;
  }
}

interface Changes {
  readonly edits: readonly (FileEdit & { readonly source: string })[];
  readonly missing: readonly string[];
}

function readChanges(script: Script, program: Program, pending: ReadonlySet<string>): Changes {
  const [edits, missing] = [[] as (FileEdit & { source: string })[], [] as string[]];
  for (const file of program.files.filter((each) => pending.has(each))) {
    const [old, source] = [program.module(file).text.source as string, script.readSource(file)];
    if (source === undefined) missing.push(file);
    else if (source !== old) {
      const next = program.read(file, source);
      edits.push({ ...compare(file, { source: old, outline: program.outline(file) }, next), source });
    }
  }
  return { edits, missing };
}

function attempt(core: Core, script: Script, { edits, missing }: Changes, lessons: Lessons, report: Report): void {
  const journal = script.journal as Journal;
  const { program, editor } = journal;
  const firstNew = core.registrations + 1;
  const removals: Removal[] = [];
  const leftBehind = edits.map((edit) => {
    const { file, after, source, earlier, before } = edit;
    const { steps } = program.module(file);
    for (const code of edit.removed)
      removals.push({ file, code, step: steps.get(code.line), isShared: before.isShared });
    const moved = [...earlier].flatMap(([code, was]): [number, Step][] => {
      const step = steps.get(was.line);
      return step ? [[code.line, step]] : [];
    });
    const sites = editor.revise(edit);
    program.modules.set(file, { text: { file, source, outline: after }, steps: new Map(moved) });
    return after.functions.filter(({ site }) => sites.includes(site));
  });
  for (const { file, code } of removals)
    if (
      code.assigns.size > 0 ||
      !edits.some((edit) => edit.file === file && edit.earlier.size < edit.after.statements.length)
    )
      report.statement({ file, code });

  const lostImports = edits.flatMap(({ before, after }) =>
    importsOf(before.statements).filter(
      ({ module }) => !importsOf(after.statements).some((each) => each.module === module),
    ),
  );
  for (const file of dropModules(program, script.name, missing, lostImports, removals)) editor.unload(file);

  const plan = new Plan(program, journal.start);
  for (const edit of edits) plan.addEdit(edit, lessons.isThorough);
  for (const removal of removals) plan.addRemoval(removal);
  for (const file of missing) plan.spoilImports(file);
  for (const [index, { file }] of edits.entries()) for (const fn of leftBehind[index] ?? []) plan.makeAgain(file, fn);
  const usesRemade = ({ calls }: Step): boolean =>
    calls.some(({ result, args }) => [result, ...args].some((each) => lessons.remade.has(each)));
  const readsChanged = ({ dataFiles }: Step): boolean => [...dataFiles].some((file) => journal.pending.has(file));
  for (const user of program.statementsWhere(
    (step) => readsChanged(step) || (lessons.remade.size > 0 && usesRemade(step)),
  ))
    plan.runAgain(user);
  for (const [scope, name] of lessons.rebuilt) plan.rebuild({ scope, name });
  for (const [code, file] of plan.added) if (lessons.early.has(code)) plan.runAgain({ file, code });
  plan.finish(edits);

  const orphans = removals.flatMap(({ step }) => step?.calls ?? []);
  const edited = new Set(
    edits.flatMap(({ earlier }) => [...earlier].flatMap(([code, was]) => (code.text === was.text ? [] : code))),
  );
  if (!plan.isEmpty || orphans.length > 0) {
    checkWaitingTopLevels(program, plan, removals, edits);
    const lostMethods = new Set(
      edits.flatMap(({ removedFunctions }) => removedFunctions.map(({ name }) => lastOf(name))),
    );
    new TopLevelEdit(core, script, plan, lessons, report, orphans).run(edited, lostMethods);
  }
  for (const file of missing)
    if (program.filesWith(namesOf(file)).some((each) => plan.filesAgain.has(each))) report.movedAway(file);

  const waiting = edits.some(({ editedFunctions }) => editedFunctions.length > 0) ? editor.waitingSites() : [];
  for (const [index, edit] of edits.entries()) {
    const { file, after, earlier } = edit;
    for (const code of edit.editedFunctions) report.edited({ file, code });
    for (const code of edit.addedFunctions) if (code.name && !code.parent) report.edited({ file, code });
    for (const code of after.statements)
      if (!earlier.has(code) || (edited.has(code) && code.assigns.size === 0)) report.statement({ file, code });
    for (const code of edit.editedFunctions) if (waiting.includes(code.site)) report.waiting({ file, code });
    for (const field of edit.addedFields) if (!editor.addField(file, field)) report.lacksField(field);
    if (leftBehind[index]?.length) {
      // The statements that ran again may have given them what they lacked.
      const sites = editor.revise({ file, before: after, after, lineOf: (line) => line });
      for (const code of after.functions) if (sites.includes(code.site)) report.leftBehind({ file, code });
    }
  }
  core.afterCommit(() => {
    for (const file of new Set([...edits.map(({ file }) => file), ...plan.filesAgain]))
      followWrittenOrder(program, file, firstNew, file === script.name);
    for (const registration of script.callbacks) {
      const { location, sequence } = registration;
      const edit = sequence < firstNew && edits.find(({ file }) => file === location?.file);
      if (edit && location?.line) registration.location = { ...location, line: edit.lineOf(location.line) };
    }
  });
}

function importsOf(codes: readonly { readonly imports: readonly Import[] }[]): Import[] {
  return codes.flatMap(({ imports }) => imports);
}

/** Takes out the files that are gone, and those that nothing imports any more. All their statements count as removed. */
function dropModules(
  program: Program,
  script: string,
  missing: readonly string[],
  lost: Import[],
  removals: Removal[],
): string[] {
  const isImported = (file: string): boolean =>
    program.filesWith(namesOf(file)).some((other) => {
      const { statements, functions } = program.outline(other);
      return (
        other !== file && importsOf([...statements, ...functions]).some(({ module }) => namesOf(file).includes(module))
      );
    });
  const dropped: string[] = [];
  const drop = (file: string): void => {
    const { statements, isShared } = program.outline(file);
    for (const code of statements) removals.push({ file, code, step: program.stepOf({ file, code }), isShared });
    lost.push(...importsOf(statements));
    program.modules.delete(file);
    dropped.push(file);
  };
  for (const file of missing) drop(file);
  for (const { module } of lost) {
    // A package keeps its state, as it would take long to load again.
    const named = program.files.filter(
      (file) => file !== script && !file.includes("node_modules/") && namesOf(file).includes(module),
    );
    for (const file of named) if (!isImported(file)) drop(file);
  }
  return dropped;
}

/** What a top level does after it has waited is part of the game's play, and no log has it. */
function checkWaitingTopLevels(
  program: Program,
  plan: Plan,
  removals: readonly Removal[],
  edits: readonly FileEdit[],
): void {
  const hasWaited = (code: Statement, step: Step | undefined): boolean =>
    code.waits && (step?.calls ?? []).some((call) => callbacksOf(call).length > 0);
  const check = (
    file: string,
    code: Statement,
    step: Step | undefined,
    statements: readonly Statement[],
    waits: (other: Statement) => boolean,
  ): void => {
    const isAfterWait = statements.some((other) => other.line < code.line && waits(other));
    const isBeforeMore = hasWaited(code, step) && statements.some((other) => other.line > code.line && other.acts);
    if ((isAfterWait && code.acts) || isBeforeMore) {
      throw new StartAgain(
        `the edit reaches ${place({ file, line: code.line })}, and the top level has waited there or before it`,
      );
    }
  };
  const waitsIn = (file: string) => (code: Statement) => hasWaited(code, program.stepOf({ file, code }));
  for (const [code, file] of plan.again) {
    if (!plan.added.has(code))
      check(file, code, program.stepOf({ file, code }), program.outline(file).statements, waitsIn(file));
  }
  for (const { file, before, earlier } of edits) {
    const waited = new Set([...earlier].flatMap(([code, was]) => (waitsIn(file)(code) ? was : [])));
    for (const removal of removals)
      if (removal.file === file) check(file, removal.code, removal.step, before.statements, (code) => waited.has(code));
  }
}
