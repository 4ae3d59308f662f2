// Checks that snapshots leave no trace: a game that keeps straying and being restored logs what a straight run does.
import * as assert from "uvu/assert";
import { Binder } from "../../dist/src/host/binder.js";
import { writeFiles } from "./folders.js";
import { gameOf } from "./game.js";
import { seeded } from "./seeded.js";

const FIRST = { body: 0, value: 0, module: 0, fault: 0 };

async function startGame({ filesOf }, options) {
  const [[script, source], ...modules] = Object.entries(filesOf(FIRST));
  const game = await gameOf({ [script]: source }, { modules: Object.fromEntries(modules), ...options });
  game.takeLog();
  return game;
}

/**
 * `filesOf({ body, value, module, fault })` gives the game's files, the script first. The first three count edits, and
 * with `fault` the top level must fail. The script does one of its `deeds` when an event of that name comes, and is
 * stopped by each of its `ends`. `observe` adds to what is compared.
 */
export async function checkDetours({ filesOf, deeds, ends, observe = () => [] }, { seed, length, ...options }) {
  const [script] = Object.keys(filesOf(FIRST));
  const { below, pick } = seeded(seed);
  const newMove = () => (below(3) === 0 ? { edit: pick(["body", "value", "module", "fault"]) } : { deed: pick(deeds) });

  async function play(game, before, { edit, deed }) {
    let version = before;
    if (edit) {
      const edited = { ...before, [edit]: before[edit] + 1 };
      writeFiles(game.root, filesOf(edited));
      const { error } = await game.host.reload(script);
      if (edit === "fault") assert.ok(error, "the faulty edit has loaded");
      else if (error) throw error;
      else version = edited;
      writeFiles(game.root, filesOf(version));
    } else game.host.emit(deed);
    game.host.step(2);
    const errors = game.errors.splice(0).map(({ stack }) => stack);
    if (deed) assert.is(errors.length, Number(ends.includes(deed)), `${deed}: ${errors}`);
    return { version, seen: [...game.takeLog(), ...observe(game)] };
  }

  const straight = await startGame({ filesOf }, options);
  const path = [{ version: FIRST }];
  for (let at = 0; at < length; at++) {
    path[at].move = newMove();
    path.push(await play(straight, path[at].version, path[at].move));
  }
  straight.host.dispose();

  const game = await startGame({ filesOf }, options);
  const snapshots = [game.host.snapshot()];
  async function goTo(at) {
    await game.host.restore(snapshots[at]);
    writeFiles(game.root, filesOf(path[at].version));
  }
  async function follow(at) {
    await goTo(at);
    const { seen } = await play(game, path[at].version, path[at].move);
    assert.equal(seen, path[at + 1].seen, `seed ${seed}, move ${at}: ${JSON.stringify(path[at].move)}`);
    snapshots[at + 1] ??= game.host.snapshot();
  }
  async function stray(from) {
    await goTo(from);
    let { version } = path[from];
    for (let left = 1 + below(3); left > 0; left--) ({ version } = await play(game, version, newMove()));
    if (below(4) === 0) await play(game, version, { deed: pick(ends) });
    else if (below(8) === 0) game.host.unload(script);
    game.takeLog();
  }
  for (let at = 0; at < length; at++) {
    await stray(below(2) === 0 ? at : below(at + 1));
    await follow(at);
    await follow(below(at + 1));
  }
  game.host.dispose();
}

/** Replays the first use of each deed again and again. None but the first may compile a thunk or take a function pointer. */
export async function checkReplays({ filesOf, deeds }) {
  const game = await startGame({ filesOf });
  const before = game.host.snapshot();
  const [{ thunk }, { set }] = [Binder.prototype, WebAssembly.Table.prototype];
  let [thunks, lastPointer] = [0, 0];
  Binder.prototype.thunk = function (...args) {
    thunks++;
    return thunk.apply(this, args);
  };
  WebAssembly.Table.prototype.set = function (pointer, code) {
    lastPointer = Math.max(lastPointer, pointer);
    set.call(this, pointer, code);
  };
  const totals = [];
  try {
    for (let round = 0; round < 3; round++) {
      await game.host.restore(before);
      for (const deed of deeds) game.host.emit(deed);
      game.step(2);
      totals.push([thunks, lastPointer]);
    }
  } finally {
    [Binder.prototype.thunk, WebAssembly.Table.prototype.set] = [thunk, set];
    game.host.dispose();
  }
  assert.ok(thunks > 0 && lastPointer > 0);
  assert.equal(totals[2], totals[0]);
}
