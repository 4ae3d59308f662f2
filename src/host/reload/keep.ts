// The rule "keep": a reload changes what was edited, and nothing else.
import type { Core } from "../core.js";
import type { Script } from "../script.js";
import { runAmongLive } from "./among-live.js";
import { runAmongStart } from "./among-start.js";
import { Attempt } from "./attempt.js";
import { compare, type FileEdit } from "./compare.js";
import { dropModules } from "./dropped-modules.js";
import type { Journal } from "./journal.js";
import { Lessons, Retry, StartAgain } from "./lessons.js";
import { Libraries } from "./libraries.js";
import { followWrittenOrder } from "./order.js";
import type { FunctionOutline } from "./outline.js";
import { Plan, type Removal } from "./plan.js";
import { inRunningOrder, type Located, namesOf, type Program, type Step } from "./program.js";
import { carryOver, findRenames } from "./renames.js";
import { type ReloadReport, Report } from "./report.js";
import { checkWaitingTopLevels } from "./waiting-top-level.js";

/** Runs `work` as a top level of the script, all or nothing. */
export type Transact = (work: () => void) => void;

/** It throws `StartAgain` for an edit that the running script cannot take. */
export function applyEdits(core: Core, script: Script, transact: Transact): ReloadReport {
  const journal = script.journal as Journal;
  const { program } = journal;
  let lessons = new Lessons();
  let changes: Changes | undefined;
  const libraries = new Libraries(journal.editor, journal.pending);
  for (;;) {
    const report = new Report();
    const held = core.holdLog();
    try {
      transact(() => {
        changes ??= readChanges(script, program, journal.pending);
        for (const file of lessons.reread) journal.pending.add(file);
        for (const action of core.beforeReload) action(script);
        attempt(core, script, changes, lessons, libraries, report);
      });
    } catch (thrown) {
      const error = script.stopped ? thrown : (lessons.verdict ?? thrown);
      lessons.verdict = undefined;
      if (!(error instanceof Retry) && libraries.spare()) {
        held.end(false);
        lessons = new Lessons(lessons.sparesCallers);
        continue;
      }
      held.end(!(error instanceof Retry || error instanceof StartAgain));
      // Rather than lose the game for a function's body, leave what the top level made with the old one.
      const hasEditedBodies = changes?.edits.some(({ editedFunctions }) => editedFunctions.length > 0);
      if (error instanceof StartAgain && hasEditedBodies && !lessons.sparesCallers) lessons = new Lessons(true);
      else if (!(error instanceof Retry)) throw error;
      continue;
    }
    held.end(true);
    journal.pending.clear();
    return report.result;
  }
}

interface Changes {
  readonly edits: readonly FileEdit[];
  readonly missing: readonly string[];
}

function readChanges(script: Script, program: Program, pending: ReadonlySet<string>): Changes {
  const [edits, missing] = [[] as FileEdit[], [] as string[]];
  for (const file of pending) {
    const old = program.modules.get(file)?.text.source;
    if (old === undefined) continue;
    const source = script.readSource(file);
    if (source === undefined) missing.push(file);
    else if (source !== old) {
      const next = program.read(file, source);
      edits.push(compare(file, { source: old, outline: program.outline(file) }, next));
    }
  }
  return { edits, missing };
}

function attempt(
  core: Core,
  script: Script,
  changes: Changes,
  lessons: Lessons,
  libraries: Libraries,
  report: Report,
): void {
  const journal = script.journal as Journal;
  const { program, editor } = journal;
  const { edits, missing } = changes;
  const firstNew = core.registrations + 1;
  const removals = edits.flatMap(({ file, removed, before: { isShared } }) =>
    removed.map((code): Removal => ({ file, code, step: program.stepOf({ file, code }), isShared })),
  );
  const leftBehind = edits.flatMap((edit) => {
    program.follow(edit);
    return functionsAt(edit, editor.revise(edit));
  });
  for (const [file, statements] of dropModules(program, script.file, edits, missing, libraries)) {
    editor.unload(file);
    removals.push(...statements);
  }
  editor.link?.();

  const plan = makePlan(journal, changes, removals, leftBehind, lessons, libraries);
  const calledLibrary = ({ code, step }: Removal): boolean =>
    code.acts && [...(step?.ran.keys() ?? [])].some(({ file }) => libraries.holds(file));
  if (libraries.areSpared && removals.some(calledLibrary)) report.staysInLibrary();
  for (const { step } of removals) for (const { path } of step?.counts ?? []) report.countsOn(path.join("."));
  const orphans = removals.flatMap(({ step }) => step?.calls ?? []);
  if (!plan.isEmpty || orphans.length > 0) {
    checkWaitingTopLevels(program, plan, removals, edits);
    runPlan(new Attempt(core, script, plan, lessons, report, orphans));
  }

  const waiting = edits.some(({ editedFunctions }) => editedFunctions.length > 0) ? editor.waitingSites() : [];
  for (const file of missing)
    if (program.filesWith(namesOf(file)).some((each) => plan.filesAgain.has(each))) report.movedAway(file);
  for (const edit of edits) {
    const { file, after } = edit;
    report.edit(edit, waiting);
    for (const code of lessons.sparesCallers ? edit.editedFunctions : []) {
      if (program.callersOf(file, [code]).some((caller) => !plan.again.has(caller.code))) report.spared({ file, code });
    }
    for (const field of edit.addedFields) if (!editor.addField(file, field)) report.lacksField(field);
    if (!leftBehind.some((fn) => fn.file === file)) continue;
    // The statements that ran again may have given them what they lacked.
    for (const fn of functionsAt(edit, editor.revise({ file, before: after, after, lineOf: (line) => line })))
      report.leftBehind(fn);
  }
  core.afterCommit(() => {
    for (const file of new Set([...edits.map(({ file }) => file), ...plan.filesAgain])) {
      followWrittenOrder(program, file, firstNew, file === script.file);
    }
    for (const registration of script.callbacks) {
      const { location, sequence } = registration;
      const edit = sequence < firstNew && edits.find(({ file }) => file === location?.file);
      if (edit && location?.line) registration.location = { ...location, line: edit.lineOf(location.line) };
    }
  });
}

function functionsAt({ file, after }: FileEdit, sites: readonly number[]): Located<FunctionOutline>[] {
  return after.functions.flatMap((code) => (sites.includes(code.site) ? { file, code } : []));
}

function makePlan(
  journal: Journal,
  { edits, missing }: Changes,
  removals: readonly Removal[],
  leftBehind: readonly Located<FunctionOutline>[],
  lessons: Lessons,
  libraries: Libraries,
): Plan {
  const { program, editor, pending } = journal;
  const renames = edits.flatMap(findRenames);
  for (const rename of renames) journal.start = carryOver(editor.things, journal.start, rename);

  const plan = new Plan(program, journal.start, libraries);
  for (const edit of edits) plan.addEdit(edit);
  if (!lessons.sparesCallers) for (const { file, editedFunctions } of edits) plan.runCallers(file, editedFunctions);
  for (const [, to] of renames) plan.addRename(to);
  for (const removal of removals) plan.addRemoval(removal);
  for (const { file, code, step } of removals) {
    const line = step?.ran.size && edits.find((edit) => edit.file === file)?.lineOf(code.line);
    if (line) plan.gaps.push({ file, line });
  }
  for (const file of missing) plan.spoilImports(file);
  for (const fn of leftBehind) plan.makeAgain(fn);
  const isOutdated = ({ calls, dataFiles }: Step): boolean =>
    (dataFiles.size > 0 && [...dataFiles].some((file) => pending.has(file))) ||
    (lessons.remade.size > 0 &&
      calls.some(({ result, args }) => [result, ...args].some((each) => lessons.remade.has(each))));
  const mayBeOutdated = lessons.remade.size > 0 || [...pending].some((file) => program.dataFiles.has(file));
  if (mayBeOutdated) for (const statement of program.statementsWhere(isOutdated)) plan.runAgain(statement);
  for (const [scope, name] of lessons.rebuilt) plan.rebuild({ scope, name });
  for (const [code, file] of plan.added) if (lessons.early.has(code)) plan.runAgain({ file, code });
  plan.finish(edits);
  return plan;
}

function runPlan(attempt: Attempt): void {
  const { plan, journal } = attempt;
  const restarts = plan.again.size + plan.unset.byScope.size > 0 ? runAmongStart(attempt) : undefined;
  const late = new Map(plan.added);
  for (const [code, { file }] of restarts ?? []) late.set(code, file);
  for (const statement of inRunningOrder(journal.program, late))
    runAmongLive(attempt, statement, restarts?.get(statement.code)?.waits);
  attempt.finish();
}
