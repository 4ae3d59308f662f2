// Changed tiles, through rewinds, failed loads, restarts and saved files.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { TileSolids } from "../../dist/src/engine/tilemaps/solids.js";
import { lua } from "../engine/support.js";
import { DIAGONAL, FLIP_X, layer, mapGame, png, TILESET, tmx } from "./support.js";

const LOAD = `map = engine.tilemaps.load("one.tmx")
ground = map:layer("ground")
function cells() local all = "" for at = 0, 5 do all = all .. ground:get(at % 3, at // 3) end return all end
`;
const one = (cells, more) => tmx(layer([...cells], more));
const gameWith = (map, { main = "", ...options } = {}) =>
  mapGame({ main: LOAD + main, files: { "one.tmx": map }, ...options });

test("a cell is set, and reset brings back the file", async () => {
  const game = await gameWith(tmx(`${layer([..."120003"])}<objectgroup name="things"/>`));
  game.run("ground:set(0, 0, 0) ground:set(2, 0, 3) ground.visible = false ground.alpha = 0.5");
  assert.is(
    game.ask("cells(), #ground:find(), ground:tile(0, 0), ground:get(-1, 0), ground:get(3, 0)"),
    "023003 3 nil 0 0",
  );
  await game.refuses("ground:set(3, 0, 1)", /column 3, row 0 is outside the layer "ground", which has columns 0 to 2/);
  await game.refuses("ground:set(0, 0, 4)", /there is no tile 4/);
  await game.refuses('map:layer("things"):get(0, 0)', /"things" has no cells: it holds objects/);
  await game.refuses('map:layer("Ground")', /"one.tmx" has no layer "Ground". Did you mean "ground"/);
  game.run("map:reset()");
  assert.is(game.ask("cells(), ground.visible, ground.alpha"), "120003 true 1.0");
  game.host.dispose();
});

test("changes rewind, a failed load undoes its own, and a restart ends them", async () => {
  const game = await gameWith(one("100000"));
  const snapshots = [];
  for (const id of [2, 3]) {
    game.run(`ground:set(1, 0, ${id})`);
    snapshots.push(game.host.snapshot());
  }
  await game.edit("one.tmx", one("100001"));
  for (const [index, expected] of [
    [0, "120000"],
    [1, "130000"],
    [0, "120000"],
  ]) {
    await game.host.restore(snapshots[index]);
    assert.is(game.ask("cells()"), expected);
    game.run("ground:set(2, 0, 1)");
  }
  const { error } = await game.save(
    "main.lua",
    `engine = require("engine") ${LOAD} ground:set(0, 1, 2) map:reset() ground.visible = false error("too late")`,
  );
  assert.match(error.message, /too late/);
  assert.is(game.ask("cells(), ground.visible"), "121000 true");
  await game.edit("main.lua", `engine = require("engine") ${LOAD}`);
  assert.is(game.ask("cells()"), "121000");
  await game.host.restart();
  assert.is(game.ask("cells()"), "100000");
  game.host.dispose();
});

test("a saved map keeps the game's changes, except where the edit changed the same cell", async () => {
  const game = await gameWith(one("111000", { id: 1 }), { reload: "keep" });
  game.run("ground:set(0, 0, 0) ground:set(1, 0, 3) ground:set(0, 1, 2)");
  await game.edit("one.tmx", one("121001", { id: 1 }));
  assert.is(game.ask("cells()"), "021201");
  await game.edit("one.tmx", tmx(layer([..."565005"], { id: 1 }), {}, TILESET.replace('"1"', '"5"')));
  assert.is(game.ask("cells()"), "065605", "the tileset was renumbered");
  await game.edit("sheet.png", png("bb##rr bb##rr"));
  game.shows("..##bb ..##bb ##..bb ##..bb");
  assert.match((await game.save("one.tmx", one("1"))).error.message, /should have 6 cells/);
  assert.is(game.ask("cells()"), "065605");
  game.host.dispose();
});

test("a layer's handle outlives a new name, and ends with the layer", async () => {
  const game = await mapGame({ files: { "one.tmx": one("111000", { id: 1 }) } });
  game.run(LOAD);
  await game.edit("one.tmx", one("222000", { id: 1, name: "floor" }));
  assert.is(game.ask('cells(), ground == map:layer("floor")'), "222000 true");
  await game.edit("one.tmx", tmx(""));
  await game.refuses("cells()", /TilemapLayer/);
  game.host.dispose();
});

const SPAWNS = `
for _, object in ipairs(map:objects()) do world.spawn({ x = object.x, tags = { "thing" } }) end
for _, cell in ipairs(ground:find({ ids = { 3 } })) do
  world.spawn({ x = cell.column, tags = { "coin" } })
  ground:set(cell.column, cell.row, 0)
end
function places(tag) local xs = {} for _, e in ipairs(world.all(tag)) do xs[#xs + 1] = e.x // 1 | 0 end table.sort(xs) return table.concat(xs, ",") end
`;
const level = (cells, xs) =>
  tmx(`${layer([...cells])}<objectgroup>${xs.map((x) => `<object x="${x}"/>`).join("")}</objectgroup>`);

for (const reload of ["keep", "rerun"]) {
  test(`under "${reload}", what a top level made of a map follows its file`, async () => {
    const game = await gameWith(level("330000", [5, 6]), { main: SPAWNS, reload });
    const seen = () => game.ask('places("thing"), places("coin"), cells()');
    assert.is(seen(), "5,6 0,1 000000");
    game.run('first = world.first("thing") ground:set(0, 1, 1)');
    await game.edit("one.tmx", level("303000", [5, 7, 8]));
    assert.is(seen(), "5,7,8 0,2 000100");
    if (reload === "keep") assert.is(game.ask("first.alive"), "true");
    const edited = SPAWNS.replace("x = cell.column", "x = cell.column + 10");
    await game.edit("main.lua", `engine = require("engine") world = engine.world\n${LOAD}${edited}`);
    assert.is(seen(), "5,7,8 10,12 000100");
    await game.edit("one.tmx", level("030000", [5]));
    assert.is(seen(), "5 11 000100");
    game.host.dispose();
  });
}

/** Each is a whole top level, and an edit of the one before. */
const BUILDERS = [
  "fill(1)\nground:set(1, 0, 0)\nground.visible = false",
  "fill(1)\nground:set(2, 0, 0)\nground.visible = false",
  "fill(2)\nground:set(2, 0, 0)\nground.alpha = 0.5",
  "fill(2)\nground:set(2, 0, 0)\nground:set(0, 1, ground:get(0, 0))",
  "fill(3)\nground:set(2, 0, 0)\nground:set(0, 1, ground:get(0, 0))",
  "fill(3)\nfill(1)\nground:set(2, 0, 0)\nground:set(0, 1, ground:get(0, 0))",
  "",
];
const FILL = "function fill(id) for column = 0, 2 do ground:set(column, 0, id) end end\n";

for (const reload of ["keep", "rerun"]) {
  test(`under "${reload}", an edit to a top level's changes gives the map that a new start would`, async () => {
    const game = await gameWith(one("000003"), { reload });
    game.run("ground:set(1, 1, 2)");
    const seen = [];
    for (const builder of BUILDERS) {
      const { error, report } = await game.save("main.lua", lua(LOAD + FILL + builder));
      assert.equal([error, report?.notes ?? []], [undefined, []]);
      seen.push(game.ask("cells(), ground.visible, ground.alpha"));
    }
    assert.equal(seen, [
      "101023 false 1.0",
      "110023 false 1.0",
      "220023 true 0.5",
      "220223 true 1.0",
      "330323 true 1.0",
      "110123 true 1.0",
      "000023 true 1.0",
    ]);
    game.host.dispose();
  });
}

test("a top level that resets and changes a map leaves the game's changes alone when it runs again", async () => {
  const main = `${FILL}map:reset()\nfill(1)\nground.visible = false\nground.alpha = 0.5`;
  const game = await gameWith(one("000000"), { main, reload: "keep" });
  const seen = () => game.ask("cells(), ground.visible, ground.alpha");
  game.run("ground:set(0, 0, 3) ground:set(0, 1, 3) ground.alpha = 0.25");
  const before = game.host.snapshot();
  await game.edit("one.tmx", one("000002"));
  assert.is(seen(), "311302 false 0.25");
  assert.not.ok((await game.save("main.lua", lua(`${LOAD}${main.replace("(1)", "(2)")} error()`))).ok);
  assert.is(seen(), "311302 false 0.25");
  await game.edit("main.lua", lua(LOAD + main.replace("(1)", "(2)")));
  assert.is(seen(), "222302 false 0.25");
  await game.host.restore(before);
  await game.edit("main.lua", lua(LOAD + main.replace("\nfill(1)", "")));
  assert.is(game.ask("ground:get(0, 0), ground:get(1, 0)"), "3 0");
  game.host.dispose();
});

test("a script that lacked a file of its map comes back when that is saved", async () => {
  const game = await mapGame({
    files: { "one.tmx": tmx(layer([..."100000"]), {}, '<tileset firstgid="1" source="late.tsx"/>') },
  });
  assert.match((await game.save("main.lua", `engine = require("engine") ${LOAD}`)).error.message, /needs "late.tsx"/);
  await game.edit("late.tsx", TILESET);
  assert.is(game.ask("cells()"), "100000");
  game.host.dispose();
});

test("a guest's map stays inside its folder, and its changes count against its share", async () => {
  const files = {
    "mod/main.lua": 'engine = require("engine")',
    "mod/out.tmx": tmx("", {}, TILESET.replace("sheet", "../sheet")),
    "mod/wide.tmx": tmx('<layer name="ground"><data/></layer>', { infinite: 1 }, ""),
  };
  const { host } = await mapGame({ files });
  await host.load("mod/main.lua", { folder: "mod", limits: { share: 0.001 } });
  const run = (code) => () => host.evaluate("mod/main.lua", `do ${code} end`);
  assert.throws(run('engine.tilemaps.load("out.tmx")'), /leaves the folder/);
  const fill = (count) =>
    run(`map = engine.tilemaps.load("wide.tmx") for x = 1, ${count} do map:layer("ground"):set(x * 16, 0, 0) end`);
  assert.throws(fill(300), /MB of changed tiles/);
  run("map:reset()")();
  fill(200)();
  host.dispose();
});

test("a solid cell has its tile's collision boxes, flipped as the tile is, and follows changes", async () => {
  const tiles = `<tile id="0" type="ledge"/><tile id="2"><objectgroup><object x="0" y="0" width="0.5" height="2"/></objectgroup></tile>`;
  const tileset = TILESET.replace("</tileset>", `${tiles}</tileset>`);
  const game = await gameWith(tmx(layer([1, 2, 0, 3, 3 + FLIP_X, 3 + DIAGONAL], { offsetx: 7 }), {}, tileset));
  const handle = [...game.host.engine.core.handles.live.values()].find(({ object }) => object.cells).object;
  const solids = new TileSolids(handle, { hasShapes: true }, { type: "ledge" });
  const at = (column, row) => {
    const cell = solids.grid().at(column, row);
    return cell && `${cell.boxes.map(({ x, y, width, height }) => [x, y, width, height])} ${cell.isOneWay}`;
  };
  assert.equal([solids.grid().x, at(0, 0), at(1, 0), at(2, 0)], [7, "0,0,2,2 true", undefined, undefined]);
  assert.equal([at(0, 1), at(1, 1), at(2, 1)], ["0,0,0.5,2 false", "1.5,0,0.5,2 false", "0,0,2,0.5 false"]);
  game.run("ground:set(0, 0, 0)");
  assert.is(at(0, 0), undefined);
  game.host.dispose();
});

test("going through every tile of a large sheet leaves few of them in memory", async () => {
  const sheet = png(`${"r".repeat(200)} `.repeat(200));
  const map = tmx(layer([..."000000"]), {}, TILESET.replaceAll('="2"', '="1"'));
  const game = await mapGame({ main: LOAD, files: { "one.tmx": map, "sheet.png": sheet } });
  game.run(
    "world.add_solid_tiles(ground) for id = 1, 20000 do ground:set(0, 0, id) assert(world.is_solid(0.5, 1.5)) end",
  );
  const objects = [...game.host.engine.core.handles.live.values()].map(({ object }) => object);
  assert.ok(objects.find(({ cells }) => cells).cells.content.palette.known.size < 17_000);
  assert.ok(objects.find(({ tiles }) => tiles).tiles.known.size < 17_000);
  game.host.dispose();
});

test.run();
