// Carries out a plan: runs statements again among the starting values and merges what they make, then runs the
// added ones among the live values.
import type { Registration } from "../callback.js";
import type { Core } from "../core.js";
import type { Script } from "../script.js";
import { type Call, callbacksOf, endCalls, lendsCallback } from "./call-log.js";
import { changedKeys, isThing, sameItems } from "./contents.js";
import { type Contents, type Item, STATE, type Thing, type Things } from "./editor.js";
import type { Journal } from "./journal.js";
import { type Lessons, Retry, StartAgain } from "./lessons.js";
import { Merge } from "./merge.js";
import { rootOf, type Statement } from "./outline.js";
import { type Pair, Pairing, type Sides } from "./pairing.js";
import type { Plan } from "./plan.js";
import { inRunningOrder, type Located, Step } from "./program.js";
import { type Offer, Replay } from "./replay.js";
import type { Report } from "./report.js";
import { Rewind } from "./rewind.js";
import { variableName } from "./starting-values.js";

export class TopLevelEdit {
  private readonly things: Things;
  private readonly journal: Journal;
  private readonly replay: Replay;

  /** `orphans` are the calls of the statements that are gone. */
  constructor(
    private readonly core: Core,
    private readonly script: Script,
    private readonly plan: Plan,
    private readonly lessons: Lessons,
    private readonly report: Report,
    orphans: readonly Call[],
  ) {
    this.journal = script.journal as Journal;
    this.things = this.journal.editor.things;
    this.replay = new Replay(core, lessons, orphans);
  }

  /** `edited` are the statements with new text, and `lostMethods` the names of functions that are gone. */
  run(edited: ReadonlySet<Statement>, lostMethods: ReadonlySet<Item>): void {
    const { journal, plan, replay, core, script } = this;
    const again = inRunningOrder(journal.program, plan.again);
    const restarts = again.length + plan.unset.byScope.size > 0 ? this.runAmongStart(again, edited, lostMethods) : [];
    const late = new Map([...plan.added, ...restarts.map(({ file, code }) => [code, file] as const)]);
    for (const statement of inRunningOrder(journal.program, late))
      this.runAmongLive(statement, !plan.added.has(statement.code));

    const { left } = replay;
    for (const call of left.filter(lendsCallback)) replay.remake(call);
    this.lessons.check();
    const isOutdone = ({ fn, args }: Call): boolean =>
      [...replay.fresh].some((call) => call.fn === fn && (!fn?.self || call.args[0] === args[0]));
    for (const call of endCalls(core, script, left)) if (!isOutdone(call)) this.report.stays(call);
    journal.keepStart(journal.start);
  }

  /** Gives the statements whose waiting loops have to start again. */
  private runAmongStart(
    again: Located<Statement>[],
    edited: ReadonlySet<Statement>,
    lostMethods: ReadonlySet<Item>,
  ): Located<Statement>[] {
    const { journal, plan, things, replay } = this;
    const rewind = new Rewind(things, journal.start, this.watched(again));
    for (const [scope, path] of plan.unset) rewind.unset(scope, path);
    if (plan.remakesState) rewind.unsetState();
    const known = new Set(journal.program.files);
    const staying = journal.program
      .statementCalls(new Set(again.map((each) => journal.program.stepOf(each))))
      .flatMap(({ functions }) => functions);
    this.runStatements(again, (calls) => calls);
    const changed = rewind.end();
    this.lessons.check();
    this.checkChanges(again, changed, rewind);

    const made = new Map<Thing, Contents>(changed);
    const after = (thing: Thing): Contents => {
      const contents = made.get(thing) ?? rewind.before(thing) ?? things.read(thing);
      made.set(thing, contents);
      return contents;
    };
    const scopes = [...journal.program.files, ""].map((file) => things.scope(file));
    const survivors = journal.start.reach([...scopes, ...staying], after);
    const sides: Sides = { before: (thing) => rewind.before(thing), after, survives: (thing) => survivors.has(thing) };
    const pairing = this.pair(sides, again, changed);
    const merge = this.merge(sides, pairing, new Set(scopes));
    const isOnlyMethods = merge.differences.every(
      ({ pair, before, after, keys }) =>
        !pair.isShared ||
        (sameItems(before.items, after.items) && keys.every((key) => !before.fields.has(key) || lostMethods.has(key))),
    );
    if (!isOnlyMethods) throw this.lessons.beThorough();
    const clash = merge.findClash();
    if (clash) throw new StartAgain(`the edit and the game have both changed how the parts of ${clash} are linked`);

    const offers = replay.offers.splice(0);
    const waits = offers.filter((offer) => this.isWait(offer));
    const swaps = offers.filter(
      (offer) =>
        !waits.includes(offer) &&
        offer.start &&
        offer.kept.callback.active &&
        pairing.live(this.offered(offer)) !== offer.start,
    );
    const fresh = [...replay.fresh]
      .filter(({ fn }) => !fn?.async)
      .flatMap(callbacksOf)
      .filter(({ callback }) => callback.active);
    const newScopes = journal.program.files.filter((file) => !known.has(file)).map((file) => things.scope(file));
    merge.apply([
      ...newScopes,
      ...swaps.map((offer) => this.offered(offer)),
      ...fresh.map(({ reference }) => things.callback(reference)),
    ]);
    for (const offer of swaps) {
      offer.call.functions = offer.call.functions.with(offer.index, this.offered(offer));
      offer.kept.tradeFunctions(offer.offered);
    }
    for (const { offered } of offers) offered.cancel();
    journal.start = journal.start.with(merge.start);
    this.report.merged(merge);

    return again.filter((statement) => {
      const { file, code } = statement;
      const calls = journal.program.stepOf(statement)?.calls ?? [];
      if (!waits.some(({ call }) => calls.includes(call))) return false;
      const isNewValue = (path: string): boolean =>
        merge.changed.has(rootOf(path)) && !isThing(plan.valueAt(file, path));
      if (!edited.has(code) && ![...code.reads].some(isNewValue)) return false;
      const canRestart = !this.lessons.unrestartable.has(code);
      this.report.loop(statement, canRestart);
      return canRestart;
    });
  }

  /** A statement that calls nothing can only reach what it names. */
  private watched(statements: readonly Located<Statement>[]): Iterable<Thing> {
    const { start } = this.journal;
    if (statements.some(({ code }) => code.acts || code.imports.length > 0)) return start.contents.keys();
    const named = statements.flatMap(({ file, code }) =>
      [...code.reads, ...code.assigns].flatMap((path) =>
        [path, rootOf(path)].map((each) => this.plan.valueAt(file, each)),
      ),
    );
    const unset = [...this.plan.unset].map(([scope, path]) => start.valueAt(scope, rootOf(path)));
    const scopes = [...statements.map(({ file }) => file), ...this.plan.unset.byScope.keys(), ""].flatMap(
      (file) => start.scopes.get(file) ?? [],
    );
    return new Set([...scopes, ...start.reach([...named, ...unset])]);
  }

  private runStatements(
    statements: readonly Located<Statement>[],
    expected: (calls: readonly Call[]) => readonly Call[],
  ): void {
    const { journal, replay } = this;
    const { program, editor } = journal;
    journal.replay = replay;
    try {
      journal.watch(() => {
        for (const statement of statements) {
          const { file, code } = statement;
          const old = program.stepOf(statement);
          replay.expect(expected(old?.calls ?? []));
          // It draws the numbers that it drew before, and the game's own sequence does not notice.
          const live = editor.randomState().slice();
          if (old?.random) editor.randomState().set(old.random);
          program.setStep(statement, new Step(old?.random ?? live));
          journal.at(file, code.line);
          editor.run(file, program.outline(file), code);
          editor.randomState().set(live);
        }
      });
    } finally {
      journal.replay = undefined;
    }
  }

  /** A statement that changed an object which was not made anew did so twice. So that object is, in the next attempt. */
  private checkChanges(
    again: readonly Located<Statement>[],
    changed: ReadonlyMap<Thing, Contents>,
    rewind: Rewind,
  ): void {
    const { plan, journal } = this;
    const expected = new Map<Item | undefined, Set<Item | undefined>>([
      [journal.start.scopes.get(""), new Set([STATE])],
    ]);
    const paths = again.flatMap(({ file, code }) =>
      [...code.assigns].map((path) => [plan.scopeOf(file, path), path] as const),
    );
    for (const [scope, path] of [...paths, ...plan.unset]) {
      const [holder, key] = journal.start.fieldAt(scope, path);
      expected.set(holder, (expected.get(holder) ?? new Set()).add(key));
    }
    const files = new Map([...journal.start.scopes].map(([file, scope]) => [scope, file]));
    const twice: string[] = [];
    let hasLearnt = false;
    for (const [thing, after] of changed) {
      const [before, scope] = [rewind.before(thing) as Contents, files.get(thing)];
      const keys = changedKeys(before, after).filter(
        (key) => !expected.get(thing)?.has((scope !== undefined && variableName(key)) || key),
      );
      if (scope === undefined && keys.length === 0 && sameItems(before.items, after.items)) continue;
      const variables =
        scope === undefined
          ? plan.nearestToRebuild(thing)
          : keys.flatMap((key) => ({ scope, name: variableName(key) ?? "" })).filter((each) => plan.canRebuild(each));
      if (variables.length === 0 && scope === undefined) twice.push(this.nameOf(thing));
      for (const variable of variables)
        hasLearnt = this.lessons.rebuilt.add(variable.scope, variable.name) || hasLearnt;
    }
    if (hasLearnt) throw new Retry();
    for (const name of twice) this.report.changedTwice(name);
  }

  private nameOf(thing: Thing): string {
    for (const [variable] of this.journal.start.variablesAround(thing)) if (variable) return variable.name;
    return "an object";
  }

  /** Names decide first, in the order in which the statements give them. */
  private pair(sides: Sides, again: readonly Located<Statement>[], changed: ReadonlyMap<Thing, Contents>): Pairing {
    const { journal, plan } = this;
    const pairing = new Pairing(sides);
    const holders = new Map(
      [...changed.keys()].map((thing) => [thing, pairing.addItself(thing, this.scopeOrName(thing))]),
    );
    const add = (pair: Pair, key: Item, isShared = false): void => {
      const name = key === STATE ? "the state" : [pair.name, variableName(key)].filter(Boolean).join(".");
      pairing.add(sides.before(pair.old)?.fields.get(key), sides.after(pair.old).fields.get(key), {
        name,
        home: { pair, key },
        isShared,
      });
    };
    const shared = holders.get(journal.start.scopes.get("") as Thing);
    if (shared) add(shared, STATE);
    for (const { file, code } of again) {
      for (const path of code.assigns) {
        const [holder, key] = journal.start.fieldAt(plan.scopeOf(file, path), path);
        const pair = holders.get(holder as Thing);
        if (pair) add(pair, key, plan.touchedUp.has(code));
      }
    }
    for (const pair of holders.values())
      for (const key of changedKeys(sides.before(pair.old) as Contents, sides.after(pair.old))) add(pair, key);
    for (const offer of this.replay.offers)
      if (offer.start) pairing.add(offer.start, this.offered(offer), { name: "" });
    pairing.finish();
    return pairing;
  }

  private scopeOrName(thing: Thing): string {
    return [...this.journal.start.scopes.values()].includes(thing) ? "" : this.nameOf(thing);
  }

  private merge(sides: Sides, pairing: Pairing, scopes: ReadonlySet<Thing>): Merge {
    const { start } = this.journal;
    const { rebuilt } = this.plan;
    // Through a class, one would come to all that the class's own statements have made.
    const dataOf = (thing: Thing): Contents | undefined => {
      const contents = start.contents.get(thing);
      return contents?.kind === "code" ? undefined : contents;
    };
    const builtUp = start.reach([...rebuilt].map(([scope, name]) => start.valueAt(scope, name)));
    const games = start.reach([start.contents.get(start.scopes.get("") as Thing)?.fields.get(STATE)], dataOf);
    return new Merge(this.things, sides, pairing, {
      isScope: (thing) => scopes.has(thing),
      isGames: (thing) => games.has(thing),
      isTangled: (thing) => start.tangled.has(thing),
      isBuiltUp: (thing, key) =>
        key === undefined
          ? builtUp.has(thing)
          : [...rebuilt].some(([scope, name]) => start.scopes.get(scope) === thing && name === variableName(key)),
    });
  }

  private runAmongLive(statement: Located<Statement>, isRestart: boolean): void {
    const { journal, things, replay, core, script, plan } = this;
    const { file, code } = statement;
    const before = journal.start.readLive(things, this.watched([statement]));
    this.runStatements([statement], (calls) => {
      const waits = calls.filter((call) => this.waitCalls.has(call));
      endCalls(core, script, waits);
      return calls.filter((call) => !waits.includes(call));
    });
    for (const { offered } of replay.offers.splice(0)) offered.cancel();
    const start = journal.start.absorb(things, before);

    const scopes = new Set(start.scopes.values());
    const changed = [...before.keys()].filter(
      (thing) => !scopes.has(thing) && start.contents.get(thing) !== journal.start.contents.get(thing),
    );
    const makesData = [...code.assigns].some((path) => {
      const value = start.valueAt(plan.scopeOf(file, path), path);
      return isThing(value) && things.read(value).kind === "data";
    });
    if (isRestart && (changed.length > 0 || makesData)) {
      this.lessons.unrestartable.add(code);
      throw new Retry();
    }
    // What later statements compute from a list has to follow. A library's own structures take the addition as they are.
    const step = journal.program.stepOf(statement);
    for (const thing of code.acts ? changed : []) {
      const isPlain =
        step?.ran.size === 0 || changedKeys(before.get(thing) as Contents, things.read(thing)).length === 0;
      const variables = isPlain && plan.isReadAfter(statement, thing) ? plan.nearestToRebuild(thing) : [];
      if (variables.length === 0) continue;
      for (const { scope, name } of variables) this.lessons.rebuilt.add(scope, name);
      this.lessons.early.add(code);
      throw new Retry();
    }
    journal.start = start;
    journal.keepStart(start, false);
  }

  private readonly waitCalls = new Set<Call>();

  /** A promise's `resolve` that is handed to a timer is a wait too. */
  private isWait(offer: Offer): boolean {
    const { call, offered } = offer;
    const isWait =
      call.fn?.async ||
      (offered.source.type.lifetime === "once" && this.things.read(this.offered(offer)).kind === "opaque");
    if (isWait) this.waitCalls.add(call);
    return isWait;
  }

  private offered({ offered }: { readonly offered: Registration }): Thing {
    return this.things.callback(offered.reference);
  }
}
