// The law of snapshots: a game that is taken back on every frame cannot be told from one that never is.
// It is the guard for all state. LAW_SEED=N plays other games.
import { appendFileSync, cpSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { engineSpec } from "../../dist/src/engine/spec.js";
import { qualifiedName } from "../../dist/src/spec/names.js";
import { allFunctions } from "../../dist/src/spec/types.js";
import { builtSynth } from "../native/plugins.js";
import { folderWith, projectRoot } from "../support/folders.js";
import { seeded } from "../support/seeded.js";
import { needing } from "../support/tools.js";
import { inputOf, playerOf } from "./player.js";

const SEED = Number(process.env.LAW_SEED ?? 1);
const FRAMES = 200;
const MOST_FRAMES_BACK = 4;
const EVERYTHING = "test/snapshots/fixtures/everything";
const SYNTH = "examples/synth";

/** Every folder with a game.toml or a main script, but for modules, a half-made game, and one on its own engine. */
const games = ["sample-game", "templates", "examples", "test"]
  .flatMap((top) => readdirSync(join(projectRoot, top), { recursive: true }).map((file) => join(top, file)))
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => /\/(game\.toml|main\.(lua|py|js|ts))$/.test(file))
  .filter((file) => !/^test\/scripts\/|^examples\/mods\/|^templates\/shared\/|\/node_modules\//.test(file))
  .map(dirname);

const rightInput = (frame) => inputOf(`right ${SEED} ${frame}`);

/** `watch` gets the host that is taken back. */
async function checkLaw(root, watch = () => {}) {
  const [plain, rewound] = [await playerOf(root, { seed: SEED }), await playerOf(root, { seed: SEED, reload: "keep" })];
  const expected = Array.from({ length: FRAMES }, (_, frame) => plain.play(rightInput(frame)));
  plain.host.dispose();

  const { host } = rewound;
  const { below } = seeded(`rewinds ${SEED}`);
  const moments = [];
  const goTo = async ({ snapshot, looked }) => {
    await host.restore(snapshot);
    assert.equal(rewound.look(), looked);
  };
  const playRightly = (end) => {
    while (host.frame < end) {
      const { frame } = host;
      assert.equal(rewound.play(rightInput(frame)), expected[frame], `frame ${frame}, on the way to ${end}`);
    }
  };
  watch(host);
  for (let frame = 0; frame < FRAMES && !host.quitting; frame++) {
    const now = { snapshot: host.snapshot(), looked: rewound.look() };
    moments.push(now);
    // A wrong guess at the input, as in a networked game. Some of it is still queued.
    rewound.play(inputOf(`wrong ${SEED} ${frame}`, ["left", "up", "space", "escape"]));
    for (const event of inputOf(`queued ${SEED} ${frame}`)) host.input(event);
    await goTo(moments.at(-1 - below(Math.min(moments.length, MOST_FRAMES_BACK))));
    playRightly(frame);
    if (below(8) === 0) {
      await goTo(moments[below(moments.length)]);
      playRightly(host.frame + 1);
      await goTo(now);
    }
    playRightly(frame + 1);
  }
  host.dispose();
}

for (const game of new Set(games)) {
  if (game === EVERYTHING || game === SYNTH) continue;
  test(game, () => checkLaw(join(projectRoot, game)));
}

needing(test, "cc")(SYNTH, () => checkLaw(builtSynth()));

test("a game that calls every function of the engine", async () => {
  const called = new Set();
  await checkLaw(join(projectRoot, EVERYTHING), ({ engine }) =>
    engine.core.table.intercept((fn, call) => (...args) => {
      called.add(fn);
      return call(...args);
    }),
  );
  const missed = allFunctions(engineSpec()).filter(
    (fn) => !called.has(fn) && !fn.inScript && !["testing", "Fake", "plugins"].includes(fn.owner),
  );
  assert.equal(
    missed.map((fn) => qualifiedName(fn)),
    [],
    `Call these in ${EVERYTHING}, so that their state is guarded`,
  );
});

test("a reload that fails on every frame, after calling any of them, leaves no more trace", async () => {
  const root = folderWith();
  cpSync(join(projectRoot, EVERYTHING), root, { recursive: true });
  const [plain, edited] = [await playerOf(root, { seed: SEED }), await playerOf(root, { seed: SEED, reload: "keep" })];
  appendFileSync(join(root, "main.lua"), 'for _ = 1, 12 do pcall(pick(deeds)) end\nengine.quit()\nerror("too late")\n');
  // No handle's number is used twice, since a plugin may have kept it.
  const unnumbered = ({ log, handles: _, ...seen }) => ({
    ...seen,
    log: log.map((line) => line.replace(/handle \d+/g, "")),
  });
  for (let frame = 0; frame < FRAMES; frame++) {
    assert.match((await edited.host.reload("main.lua")).error.message, "too late");
    const [found, expected] = [edited, plain].map((player) => unnumbered(player.play(rightInput(frame))));
    assert.equal(found, expected, `frame ${frame}`);
  }
  for (const { host } of [plain, edited]) host.dispose();
});

test("it has found the games", () => {
  for (const game of ["sample-game", "templates/python", "test/reload/fixtures/towers", SYNTH, EVERYTHING]) {
    assert.ok(games.includes(game), game);
  }
});

test.run();
