// An embedder's API and a native plugin in a snapshot.
import { setImmediate as settled } from "node:timers/promises";
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, ENDING, library, pluginGame } from "../native/plugins.js";
import { emptyGame, failureOf, gameOf } from "../support/game.js";
import { languages, lua } from "../support/languages.js";
import { needing } from "../support/tools.js";

const SPEC = `interface scene {
  handle Mesh { prop x: f64; fn remove(); }
  fn add() -> Mesh;
  fn sun() -> Mesh;
  fn on_hit(action: kept fn()) -> Subscription;
  async fn fetch() -> i32;
  fn probe();
}`;

/** Its meshes and listeners are in `scene`, and what it is told of their ends is in `scene.ended`. */
function sceneApi({ takesPart = true, save } = {}) {
  const scene = { meshes: new Set(), listeners: new Set(), ended: [], probe() {} };
  scene.api = defineApi(SPEC, (context) => {
    const newMesh = () => ({
      x: 0,
      remove() {
        scene.meshes.delete(this);
        context.release(this);
      },
    });
    const sun = newMesh();
    const copy = () => {
      const [meshes, listeners] = [[...scene.meshes].map((mesh) => [mesh, mesh.x]), [...scene.listeners]];
      return () => {
        for (const [mesh, x] of meshes) mesh.x = x;
        Object.assign(scene, { meshes: new Set(meshes.map(([mesh]) => mesh)), listeners: new Set(listeners) });
      };
    };
    if (takesPart) context.onSnapshot(save ?? copy);
    return {
      scene: {
        add() {
          const mesh = newMesh();
          scene.meshes.add(mesh);
          context.own(mesh, () => scene.meshes.delete(mesh) && scene.ended.push("mesh"));
          return mesh;
        },
        sun: () => sun,
        onHit(action) {
          scene.listeners.add(action);
          action.onEnd(() => scene.listeners.delete(action) && scene.ended.push("listener"));
          return action;
        },
        fetch: () => new Promise((resolve) => Object.assign(scene, { resolve })),
        probe: () => scene.probe(),
      },
    };
  });
  return scene;
}

const refusal = async (work) => (await failureOf(work)).message;

for (const L of languages) {
  const main = `main${L.ending}`;
  const source = (...more) =>
    L.script(
      L.let("mesh", L.call("scene.add")),
      L.def("hit", "", `mesh.x = mesh.x + 1`, L.log("mesh.x == 1")),
      L.let("listening", L.call("scene.on_hit", "hit")),
      L.asyncDef("download", "_", L.log(L.await(L.call("scene.fetch")))),
      L.call("events.on", '"download"', "download"),
      ...more,
    );
  async function sceneGame(options, reload) {
    const scene = sceneApi(options);
    const game = await gameOf({ [main]: source() }, { apis: [scene.api], reload });
    const hit = () => {
      for (const listener of scene.listeners) listener();
      return game.takeLog();
    };
    return { ...game, scene, hit, run: (code) => game.host.evaluate(main, code) };
  }

  test(`${L.name}: an API gets back what has ended, and hears the end of what has begun`, async () => {
    const { host, scene, hit, run } = await sceneGame();
    const before = host.snapshot();
    assert.equal(hit(), ["true"]);
    for (const code of [L.method("mesh", "remove"), L.method("listening", "cancel"), L.call("scene.add")]) run(code);
    run(L.call("scene.on_hit", L.lambda("", L.say("later"))));
    const [after, [later]] = [host.snapshot(), scene.listeners];

    scene.ended.length = 0;
    await host.restore(before);
    assert.equal([scene.ended, later.active, later()], [["listener", "mesh"], false, undefined]);
    assert.equal([hit(), hit()], [["true"], ["false"]]);
    await host.restore(after);
    assert.equal([hit(), scene.meshes.size], [["later"], 1]);
    assert.throws(() => run("mesh.x"), /stale/);
  });

  test(`${L.name}: an object that crossed and ended only in frames that were taken back is as new`, async () => {
    const { host, run } = await sceneGame();
    const before = host.snapshot();
    const name = run(L.call("scene.sun"));
    run(L.method(L.call("scene.sun"), "remove"));
    const after = host.snapshot();
    await host.restore(before);
    await host.restore(after);
    assert.throws(() => run(`${L.call("scene.sun")}.x`), /stale/);
    await host.restore(before);
    assert.is(run(L.call("scene.add")), name);
    assert.is.not(run(L.call("scene.sun")), name);
    assert.match(run(`${L.call("scene.sun")}.x`), /^0/);
  });

  test(`${L.name}: onSnapshot also takes back a reload that fails`, async () => {
    const game = await sceneGame({}, "keep");
    assert.not.ok((await game.save(main, source("mesh.x = 5", L.method("mesh", "remove"), L.raise("no")))).ok);
    assert.equal([game.scene.meshes.size, game.hit()], [1, ["true"]]);
  });

  test(`${L.name}: an API that takes no part is named where a restore would need it, and nothing changes`, async () => {
    const { host, scene, run } = await sceneGame({ takesPart: false });
    const before = host.snapshot();
    run(L.call("scene.add"));
    await host.restore(before);
    assert.is(scene.meshes.size, 1);

    host.step();
    run(L.method("listening", "cancel"));
    const unheard = host.snapshot();
    assert.match(
      await refusal(() => host.restore(before)),
      /^Cannot restore frame 0: .*scene\.on_hit has ended.*onSnapshot/,
    );
    run(L.method("mesh", "remove"));
    assert.match(await refusal(() => host.restore(unheard)), /Mesh.*has ended.*onSnapshot/);
    assert.is(host.frame, 1);
  });

  test(`${L.name}: a pending promise is named, and one that was taken back resumes nothing`, async () => {
    const { host, scene, step } = await sceneGame();
    const before = host.snapshot();
    for (const isTakenBack of [true, false]) {
      host.emit("download");
      step();
      assert.throws(() => host.snapshot(), new RegExp(`${main}:5 is waiting for a promise of scene.fetch`));
      if (isTakenBack) await host.restore(before);
      scene.resolve(7);
      await settled();
      assert.equal(step(), isTakenBack ? [] : ["7"]);
      assert.is(host.snapshot().frame, host.frame);
    }
  });
}

test("a snapshot from inside a script, and an API that gets onSnapshot wrong, are clear errors", async () => {
  const scene = sceneApi();
  const { host } = await gameOf({ "main.lua": lua.script() }, { apis: [scene.api] });
  scene.probe = () => host.snapshot();
  assert.throws(() => host.evaluate("main.lua", "engine.scene.probe()"), /a script is running. Do it between frames/);

  const forgetful = await emptyGame({}, { apis: [sceneApi({ save: () => {} }).api] });
  assert.throws(() => forgetful.host.snapshot(), /onSnapshot must return the function/);

  const failing = await emptyGame({}, { apis: [sceneApi({ save: () => () => assert.unreachable("mine") }).api] });
  const snapshot = failing.host.snapshot();
  failing.host.step();
  assert.is(await refusal(() => failing.host.restore(snapshot)), "mine");
  assert.is(failing.host.frame, 0);
});

const nativeTest = needing(test, "cc");

nativeTest("a plugin's hooks take its state back, and its newer objects are finalized", async () => {
  const game = await pluginGame({ shop: library("shop") }, { "main.lua": lua.script("till = engine.shop.open(1)") });
  const { host } = game;
  const before = host.snapshot();
  host.evaluate("main.lua", "engine.shop.open(2)");
  assert.is(host.call("opened"), 2);
  await host.restore(before);
  assert.equal([host.call("opened"), game.takeLog()], [1, ["build 1 finalizes 2"]]);
  assert.is(host.evaluate("main.lua", "till.total"), "1");

  host.evaluate("main.lua", "till:close()");
  const closed = host.snapshot();
  assert.match(await refusal(() => host.restore(before)), `a Till of the plugin shop${ENDING} has ended since`);
  assert.ok((await host.reload(`shop${ENDING}`)).ok);
  assert.match(await refusal(() => host.restore(closed)), `shop${ENDING} has been rebuilt since`);
  host.dispose();
});

nativeTest("a plugin that cannot take part is named", async () => {
  const game = await emptyGame({ [`shop${ENDING}`]: library("shop", "-DFORGETFUL") });
  const before = game.host.snapshot();
  await game.host.loadPlugin("shop");
  assert.throws(
    () => game.host.snapshot(),
    new RegExp(`shop${ENDING} has no trestle_on_save and no trestle_on_restore`),
  );
  assert.match(await refusal(() => game.host.restore(before)), `shop${ENDING} has been loaded since`);
  game.host.dispose();

  const dome = await pluginGame({ old: compile("int PLUGIN_onInit(void *api, void *context) { return 0; }") });
  assert.throws(() => dome.host.snapshot(), new RegExp(`old${ENDING} is a DOME plugin`));
  dome.host.dispose();
});

nativeTest("a plugin's own callback comes back, unless its release hook has run", async () => {
  const source = `#include "say.h"
    static trestle_status ring(void *user) { return say("ring"); }
    static void release(void *user) {}
    trestle_status trestle_on_init(const trestle_host *given) {
      return trestle_timers_api_get(host = given)->after(0, ring, NULL, RELEASE ? release : NULL, NULL);
    }
    trestle_status trestle_on_save(const trestle_host *host, trestle_data *state) { return TRESTLE_OK; }
    trestle_status trestle_on_restore(const trestle_host *host, trestle_data state) { return TRESTLE_OK; }`;
  for (const hasRelease of [0, 1]) {
    const game = await pluginGame({ bell: compile(source, `-DRELEASE=${hasRelease}`) });
    const before = game.host.snapshot();
    assert.equal(game.step(), ["ring"]);
    if (hasRelease)
      assert.match(await refusal(() => game.host.restore(before)), /timers\.after has ended since.*release hook/);
    else await game.host.restore(before);
    assert.equal(game.step(), hasRelease ? [] : ["ring"]);
    game.host.dispose();
  }
});

test.run();
