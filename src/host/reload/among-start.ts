// Runs statements again among the starting values, and merges what they make with the live ones.
import type { Attempt } from "./attempt.js";
import { type Call, callbacksOf } from "./call-log.js";
import { changedKeys, isThing, sameItems } from "./contents.js";
import { type Contents, type Item, STATE, type Thing } from "./editor.js";
import { Retry, StartAgain } from "./lessons.js";
import { Merge, type Weights } from "./merge.js";
import { rootOf, type Statement } from "./outline.js";
import { type Pair, Pairing, type Sides } from "./pairing.js";
import { lastOf } from "./paths.js";
import { inRunningOrder, type Located } from "./program.js";
import { keepIds } from "./renumbering.js";
import type { Offer } from "./replay.js";
import { Rewind } from "./rewind.js";
import { variableName } from "./starting-values.js";

/** Gives the statements whose waiting loops have to start again, each with the calls that those wait on. */
export function runAmongStart(attempt: Attempt): Map<Statement, { file: string; waits: Call[] }> {
  const { journal, plan, things, replay, lessons, report } = attempt;
  const { program } = journal;
  const again = inRunningOrder(program, plan.again);
  const known = new Set(program.files);
  const staying = program.statementCalls(new Set(again.map((each) => program.stepOf(each))));

  const rewind = new Rewind(things, journal.start, attempt.reachOf(again));
  rewind.unset(plan.unset, plan.remakesState);
  attempt.run(again);
  const changed = rewind.end();
  lessons.check();
  checkChanges(attempt, again, changed, rewind);

  const made = new Map(changed);
  const after = (thing: Thing): Contents => {
    const contents = made.get(thing) ?? rewind.before(thing) ?? things.read(thing);
    made.set(thing, contents);
    return contents;
  };
  const scopes = [...program.files, ""].map((file) => things.scope(file));
  const survivors = journal.start.reach([...scopes, ...staying.flatMap(({ functions }) => functions)], after);
  const sides: Sides = { before: (thing) => rewind.before(thing), after, survives: (thing) => survivors.has(thing) };
  const offers = replay.offers.splice(0);
  const offered = ({ offered }: Offer): Thing => things.callback(offered.reference);
  const pairing = pairVariables(attempt, sides, again, changed);
  for (const offer of offers) if (offer.start) pairing.add(offer.start, offered(offer), { name: "" });
  pairing.finish();

  const merge = new Merge(things, sides, pairing, weightsOf(attempt, new Set(scopes)));
  keepIds(attempt, again, merge);
  const clash = merge.findClash();
  if (clash) throw new StartAgain(`the edit and the game have both changed how the parts of ${clash} are linked`);

  // A promise's `resolve` that is handed to a timer is a wait too.
  const isWait = (offer: Offer): boolean =>
    offer.call.fn?.async || (offer.kept.source.type.lifetime === "once" && after(offered(offer)).kind === "opaque");
  const waits = new Set(offers.filter(isWait).map(({ call }) => call));
  const trades = offers.filter(
    (offer) =>
      !waits.has(offer.call) &&
      offer.start &&
      offer.kept.callback.active &&
      pairing.live(offered(offer)) !== offer.start,
  );
  const registered = [...replay.fresh].flatMap((call) => (call.fn?.async ? [] : callbacksOf(call)));
  merge.apply([
    ...program.files.flatMap((file) => (known.has(file) ? [] : things.scope(file))),
    ...trades.map(offered),
    ...registered.flatMap(({ callback, reference }) => (callback.active ? things.callback(reference) : [])),
  ]);
  for (const offer of trades) {
    offer.call.functions = offer.call.functions.with(offer.index, offered(offer));
    offer.kept.tradeFunctions(offer.offered);
  }
  for (const offer of offers) offer.offered.cancel();
  journal.start = journal.start.with(merge.start);
  report.merged(merge);

  const restarts = new Map<Statement, { file: string; waits: Call[] }>();
  for (const statement of again) {
    const { file, code } = statement;
    const own = program.stepOf(statement)?.calls.filter((call) => waits.has(call)) ?? [];
    const isNewValue = (path: string): boolean =>
      merge.changed.has(rootOf(path)) && !isThing(plan.usage.valueAt(file, path));
    if (own.length === 0 || !(plan.edited.has(code) || [...code.reads].some(isNewValue))) continue;
    report.loop(statement, !lessons.unrestartable.has(code));
    if (!lessons.unrestartable.has(code)) restarts.set(code, { file, waits: own });
  }
  return restarts;
}

/** A statement that changed an object which was not made anew has done so twice. So the next attempt makes it anew. */
function checkChanges(
  { plan, journal: { start }, lessons, report }: Attempt,
  again: readonly Located<Statement>[],
  changed: ReadonlyMap<Thing, Contents>,
  rewind: Rewind,
): void {
  const expected = new Map<Thing | undefined, Set<Item>>([[start.scopes.get(""), new Set([STATE])]]);
  const assigned = again.flatMap(({ file, code }) =>
    [...code.assigns].map((path) => [plan.usage.scopeOf(file, path), path] as const),
  );
  for (const [scope, path] of [...assigned, ...plan.unset]) {
    const [holder, key] = start.fieldAt(scope, path);
    expected.set(holder, (expected.get(holder) ?? new Set()).add(key));
  }
  let hasLearnt = false;
  for (const [thing, after] of changed) {
    const [before, scope] = [rewind.before(thing) as Contents, start.fileOf(thing)];
    const keys = changedKeys(before, after).filter((key) => !expected.get(thing)?.has(key));
    if (keys.length === 0 && sameItems(before.items, after.items)) continue;
    const variables =
      scope === undefined
        ? plan.nearestToRebuild(thing)
        : keys.map((key) => ({ scope, name: variableName(key) ?? "" })).filter((each) => plan.canRebuild(each));
    if (variables.length === 0 && scope === undefined) report.changedTwice(start.nameOf(thing));
    for (const { scope, name } of variables) hasLearnt = lessons.rebuilt.add(scope, name) || hasLearnt;
  }
  if (hasLearnt) throw new Retry();
}

/** What a call gave to a variable is the surest guide. Then come the fields, in the order of the statements. */
function pairVariables(
  { journal: { start }, plan }: Attempt,
  sides: Sides,
  again: readonly Located<Statement>[],
  changed: ReadonlyMap<Thing, Contents>,
): Pairing {
  const pairing = new Pairing(sides);
  const holders = new Map([...changed.keys()].map((thing) => [thing, pairing.addItself(thing, start.nameOf(thing))]));
  const join = (holder: Thing | undefined, key: Item, isTouchedUp = false, isRenamed = false): Pair[] => {
    const pair = holder && holders.get(holder);
    if (!pair) return [];
    const name = key === STATE ? "the state" : [pair.name, variableName(key)].filter(Boolean).join(".");
    const [old, made] = [sides.before(holder)?.fields.get(key), sides.after(holder).fields.get(key)];
    const found = pairing.join(old, made, { name, home: { pair, key }, isTouchedUp }, isRenamed);
    return found ? [found] : [];
  };
  const joinAssigned = ({ file, code }: Located<Statement>): Pair[] =>
    [...code.assigns].flatMap((path) => {
      const scope = plan.usage.scopeOf(file, path);
      return join(...start.fieldAt(scope, path), plan.touchedUp.has(code), plan.renamed.has(scope, path));
    });

  const state = join(start.scopes.get(""), STATE);
  const first = again.map((statement) => (statement.code.acts ? joinAssigned(statement) : []));
  pairing.descend(state);
  for (const [index, statement] of again.entries())
    pairing.descend([...(first[index] ?? []), ...joinAssigned(statement)]);
  for (const [holder, after] of changed) {
    for (const key of changedKeys(sides.before(holder) as Contents, after)) pairing.descend(join(holder, key));
  }
  return pairing;
}

function weightsOf({ journal: { start }, plan }: Attempt, scopes: ReadonlySet<Thing>): Weights {
  const values = [...plan.rebuilt].map(([scope, name]) => start.valueAt(scope, name));
  const builtUp = start.reach(values);
  // Through an instance's class, one would come to all that the class's own statements have made.
  const withoutClass = (thing: Thing): Contents | undefined => {
    const contents = start.contents.get(thing);
    return (
      contents && {
        ...contents,
        fields: new Map([...contents.fields].filter(([key]) => contents.kind !== "code" && typeof key !== "symbol")),
      }
    );
  };
  const games = start.reach([start.contents.get(start.scopes.get("") as Thing)?.fields.get(STATE)], withoutClass);
  const methods = new Set([...plan.methods].map(lastOf));
  return {
    isScope: (thing) => scopes.has(thing),
    // A language may stand a symbol such as "get size" for an accessor.
    isMethod: (key) => methods.has(/[\p{ID_Continue}$#]*(?=\)?$)/u.exec(String(key))?.[0] ?? ""),
    isGames: (thing) => games.has(thing),
    isBuiltUpItself: (thing) => values.includes(thing),
    isTangled: (thing) => start.tangled.has(thing),
    isBuiltUp: (thing, key) =>
      key === undefined ? builtUp.has(thing) : plan.rebuilt.has(start.fileOf(thing) ?? "", variableName(key) ?? ""),
  };
}
