// A plugin that is rebuilt while the game runs.
import koffi from "koffi";
import { test as anyTest } from "uvu";
import * as assert from "uvu/assert";
import { lockText } from "../../dist/src/generate/lock.js";
import { parseSpec } from "../../dist/src/spec/parse.js";
import { emptyGame, failureOf } from "../support/game.js";
import { languages, lua } from "../support/languages.js";
import { needing } from "../support/tools.js";
import { compile, ENDING, fixture, generated, library, pluginGame, SPECS, scripted } from "./plugins.js";

const test = needing(anyTest, "cc");
const FILE = `shop${ENDING}`;

const shopGame = () =>
  scripted({ shop: library("shop") }, lua, [
    "till, doomed = engine.shop.open(10), engine.shop.open(-1)",
    'till:on_sale(function(amount) print("sold " .. amount) end)',
  ]);
const run = (game, code) => game.host.evaluate("main.lua", code);

test("the new code runs, with the state, objects and callbacks that it takes over", async () => {
  const game = await shopGame();
  await game.edit(FILE, library("shop", "-DBUILD=2"));
  assert.equal(game.takeLog(), ["build 1 finalizes -1", "build 1 shuts down"]);
  run(game, "till:sell(3)");
  assert.equal([run(game, "till.total"), game.host.call("opened")], ["16", 2]);
  assert.throws(() => run(game, "doomed.total"), /stale handle/);
  game.host.dispose();
  assert.equal(game.takeLog(), ["sold 3", "build 2 finalizes 16", "build 2 shuts down"]);
});

test("a build that takes nothing over starts afresh", async () => {
  const game = await shopGame();
  run(game, 'engine.shop.later(function() print("never") end)');
  await game.edit(FILE, library("shop", "-DBUILD=2", "-DFORGETFUL"));
  assert.equal(game.step(), ["build 1 finalizes -1", "build 1 finalizes 10", "build 1 shuts down"]);
  assert.equal([game.host.call("opened"), game.host.stats().callbacks], [0, 1]);
  game.host.dispose();
});

test("the old build runs until a good one is there", async () => {
  const game = await shopGame();
  const renamed = await generated("c", { shop: SPECS.shop.replace("refuse(why", "refuse(because") });
  const broken = [
    [library("shop").subarray(0, 4096), /Cannot reload the plugin/],
    ["", /not a shared library/],
    [library("shop", "-DBROKEN"), /init hook: this build is broken/],
    [compile(fixture("shop.c"), `-I${renamed}`), /its API has changed \(fn shop.refuse\)/],
    [compile("int PLUGIN_onInit(void) { return 0; }"), /changed its ABI/],
  ];
  for (const [bytes, message] of broken) {
    assert.match((await game.save(FILE, bytes)).error.message, message);
    run(game, "till:sell(1)");
    assert.is(game.host.call("opened"), 2);
    assert.is(game.step().at(-1), "sold 1");
  }
  await game.edit(FILE, library("shop", "-DBUILD=2"));
  assert.is(run(game, "engine.shop.open(2).total"), "4");
  game.host.dispose();
});

const GROWN = `${SPECS.shop.replace(/\}\s*$/, "")}
  const FLOORS: i32 = 3;
  struct Offer { till: Till; off: i32 = 1; }
  handle Shelf { fn width() -> i32; }
  fn discount(offer: Offer) -> Till;
  fn top_shelf() -> Shelf;
}
interface yard { fn area() -> i32; }`.replace("fn close();", "fn close(); readonly prop twice: i32;");
const GROWN_CODE = `
trestle_status shop_discount(shop_offer offer, shop_till **result) { return (*result = offer.till)->total -= offer.off, 1; }
trestle_status shop_till_get_twice(shop_till *self, int32_t *result) { return *result = 2 * self->total, 1; }
trestle_status shop_top_shelf(shop_shelf **result) { return *result = (shop_shelf *)&opened, 1; }
trestle_status shop_shelf_width(shop_shelf *self, int32_t *result) { return *result = 7, 1; }
void shop_shelf_finalize(shop_shelf *self) {}
trestle_status shop_yard_area(int32_t *result) { return *result = 9, 1; }`;

test("a build that adds to its API is taken, and running scripts get the additions", async () => {
  const lock = lockText(parseSpec(SPECS.shop));
  const grown = compile(fixture("shop.c") + GROWN_CODE, `-I${await generated("c", { shop: GROWN }, lock)}`);
  const scripts = languages.map((language) => [
    `main${language.ending}`,
    language.script(language.let("state", `engine.state(${language.map([['"till"', "engine.shop.open(10)"]])})`)),
  ]);
  const game = await pluginGame({ shop: library("shop") }, Object.fromEntries(scripts));
  await game.edit(FILE, grown);
  for (const [index, language] of languages.entries()) {
    const [file, source] = scripts[index];
    const values = [
      `engine.shop.discount(${language.map([['"till"', 'state["till"]']])}).total`,
      'state["till"].twice',
      "engine.shop.FLOORS",
      `engine.shop.top_shelf()${language.colon}width()`.replace("top_shelf", language.spell("top_shelf")),
      "engine.yard.area()",
    ];
    game.takeLog();
    const prints = values.map((value) => `engine.${language.spell("print_log")}(${language.text(value)})`);
    await game.edit(file, [source, ...prints].join("\n"));
    assert.equal(
      game.takeLog().filter((line) => !line.startsWith("build")),
      ["9", "18", "3", "7", "9"],
      file,
    );
  }
  await game.edit(FILE, grown);
  assert.match((await game.save(FILE, library("shop"))).error.message, "its API has changed");
  game.host.dispose();
});

test("a first build that failed is taken once it is mended, and the script that wanted it runs", async () => {
  const main = lua.script('engine.plugins.load("shop")', "print(engine.shop.open(4).total)");
  const game = await emptyGame({ [FILE]: "", "main.lua": main }, { permissions: ["*", "plugins"] });
  assert.match((await failureOf(() => game.host.load("main.lua"))).message, "not a shared library");
  await game.edit(FILE, library("shop"));
  assert.equal(game.takeLog(), ["4"]);
  game.host.dispose();
});

test("200 reloads take no callback slots, and a host gives all of its own back", async () => {
  const atStart = koffi.stats().callbacks;
  const game = await shopGame();
  const counts = () => [koffi.stats().callbacks, game.host.stats().callbacks, game.host.stats().handles];
  await game.edit(FILE, library("shop"));
  const before = counts();
  assert.ok(before[0] > atStart);
  for (let build = 0; build < 200; build++) await game.edit(FILE, library("shop", `-DBUILD=${(build % 2) + 1}`));
  assert.equal(counts(), before);
  run(game, "till:sell(1)");
  assert.is(run(game, "till.total"), "12");
  game.host.dispose();
  assert.is(koffi.stats().callbacks, atStart);
});

anyTest.run();
