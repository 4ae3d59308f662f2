// Checks that snapshots leave no trace: a game that strays and is restored logs what a straight run does.
//
// A game has `filesOf({ body, value, module, fault })`, which gives its files, the script first. The first three count
// edits, and with `fault` the top level must fail. The script does one of its `deeds` when an event of that name comes,
// and is stopped by each of its `ends`. `observe` adds to what is compared. A move is an edit, a deed or an end.
import * as assert from "uvu/assert";
import { Binder } from "../../dist/src/host/binder.js";
import { writeFiles } from "./folders.js";
import { gameOf } from "./game.js";
import { seeded } from "./seeded.js";

const FIRST = { body: 0, value: 0, module: 0, fault: 0 };

async function start({ filesOf, ends, observe = () => [] }, options) {
  const [[script, source], ...modules] = Object.entries(filesOf(FIRST));
  const game = await gameOf({ [script]: source }, { modules: Object.fromEntries(modules), ...options });
  const { host, root, errors } = game;
  let version = FIRST;

  async function edit(what) {
    const edited = { ...version, [what]: version[what] + 1 };
    writeFiles(root, filesOf(edited));
    const { error } = await host.reload(script);
    assert.is(error !== undefined, what === "fault", error?.stack);
    if (error) writeFiles(root, filesOf(version));
    else version = edited;
    errors.length = 0;
  }

  return {
    host,
    script,
    /** Gives what was seen. */
    async play(moves) {
      game.takeLog();
      for (const move of moves) {
        if (move in FIRST) await edit(move);
        else host.emit(move);
        host.step(2);
        const stacks = errors.splice(0).map(({ stack }) => stack);
        assert.is(stacks.length, Number(ends.includes(move)), `${move}: ${stacks}`);
      }
      return [...game.takeLog(), ...observe(host)];
    },
    /** Gives the function that comes back to now. */
    mark() {
      const [snapshot, then] = [host.snapshot(), version];
      return async () => {
        await host.restore(snapshot);
        if (version !== then) writeFiles(root, filesOf(then));
        version = then;
      };
    },
  };
}

/** Follows a random path, and after each move goes back and forth along it, and off it. */
export async function checkDetours(game, { seed, length, ...options }) {
  const { below, pick } = seeded(seed);
  const newMove = () => pick(below(3) === 0 ? Object.keys(FIRST) : game.deeds);
  const [path, expected] = [Array.from({ length }, newMove), []];
  const straight = await start(game, options);
  for (const move of path) expected.push(await straight.play([move]));
  straight.host.dispose();

  const { host, script, play, mark } = await start(game, options);
  const marks = [mark()];
  async function follow(at) {
    await marks[at]();
    assert.equal(await play([path[at]]), expected[at], `seed ${seed}, move ${at}: ${path[at]}`);
    marks[at + 1] ??= mark();
  }
  for (let at = 0; at < length; at++) {
    await marks[below(2) === 0 ? at : below(at + 1)]();
    await play(Array.from({ length: 1 + below(3) }, newMove));
    if (below(4) === 0) await play([pick(game.ends)]);
    else if (below(8) === 0) host.unload(script);
    await follow(at);
    await follow(below(at + 1));
  }
  host.dispose();
}

/** After the moves `before`, the moves `after` give the same, however often the `detour` has been taken from there. */
export async function checkDetour(game, { before = [], detour, after, times = 1, ...options }) {
  const { host, play, mark } = await start(game, options);
  await play(before);
  const back = mark();
  const expected = await play(after);
  for (let left = times; left > 0; left--) await back().then(() => play(detour));
  await back();
  assert.equal(await play(after), expected);
  host.dispose();
}

/** Replays the first use of each deed. Only the first time may compile thunks and take new function pointers. */
export async function checkReplays(game) {
  const { host, play, mark } = await start(game);
  const back = mark();
  const [{ compile }, { set }] = [Binder.prototype, WebAssembly.Table.prototype];
  let [thunks, lastPointer] = [0, 0];
  Binder.prototype.compile = function (...args) {
    thunks++;
    return compile.apply(this, args);
  };
  WebAssembly.Table.prototype.set = function (pointer, code) {
    lastPointer = Math.max(lastPointer, pointer);
    set.call(this, pointer, code);
  };
  try {
    await play(game.deeds);
    const first = [thunks, lastPointer];
    assert.ok(thunks > 0 && lastPointer > 0);
    await back();
    await play(game.deeds);
    assert.equal([thunks, lastPointer], first);
  } finally {
    [Binder.prototype.compile, WebAssembly.Table.prototype.set] = [compile, set];
    host.dispose();
  }
}
