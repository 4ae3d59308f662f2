// Projects of LDtk. These have only the fields that are read.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { seeded } from "../support/seeded.js";
import { mapGame, png } from "./support.js";

const game = await mapGame({ files: { "two.png": png("rg") } });
const { open, shows, ask, value } = game;
test.after(() => game.host.dispose());

const TILESETS = [
  { uid: 8, identifier: "Icons", embedAtlas: "LdtkIcons", relPath: null, pxWid: 4, pxHei: 2, tileGridSize: 2 },
  {
    ...{ uid: 9, identifier: "Sheet", relPath: "sheet.png", pxWid: 6, pxHei: 2, tileGridSize: 2 },
    enumTags: [{ enumValueId: "Grass", tileIds: [1] }],
    customData: [{ tileId: 1, data: "soft" }],
  },
];
const VALUES = {
  intGridValues: [
    { value: 1, identifier: "wall", color: "#0000FF", groupUid: 1 },
    { value: 4, identifier: null, color: "#FFFFFF" },
  ],
  intGridValuesGroups: [{ uid: 1, identifier: "solid" }],
};

function layer(type, more) {
  return { __identifier: type, __type: type, __cWid: 3, __cHei: 2, __gridSize: 2, layerDefUid: 1, ...more };
}
const tile = (index, x, y, more) => ({ px: [x, y], src: [index * 2, 0], f: 0, a: 1, ...more });
const tiles = (gridTiles, more) => layer("Tiles", { __tilesetDefUid: 9, gridTiles, ...more });
const level = (layerInstances, more) => ({ identifier: "One", iid: "a", pxWid: 6, pxHei: 4, layerInstances, ...more });
const field = (name, type, given) => ({ __identifier: name, __type: type, __value: given });

function project(levels, more, definition) {
  const defs = { layers: [{ uid: 1, ...VALUES, ...definition }], tilesets: TILESETS };
  return JSON.stringify({ jsonVersion: "1.5.3", defs, levels, ...more });
}

const STACKED = project([
  level([
    tiles([tile(0, 0, 0), tile(1, 0, 0), tile(2, 2, 0, { f: 3 }), tile(2, 5, 1), tile(0, 0, 2, { a: 0 })]),
    layer("IntGrid", { intGridCsv: [1, 1, 0, 4, 0, 0] }),
  ]),
]);

test("tiles stack, flip and lie off the grid, inside the level and over the layers listed after them", () => {
  open(STACKED);
  shows("gg#b gggr.r ##...b ##");
  assert.equal(value('map:layer("Tiles"):tile(0, 0)'), {
    ...{ id: 4, tileset: "Sheet", index: 1, type: "Grass" },
    properties: { Grass: true, data: "soft" },
  });
  shows(
    "bbrr bbrr.r ##...b ##",
    'local top = map:layer("Tiles") top:set(0, 0, 0) top:set(1, 0, map:tile_id("Sheet", 0)) map:draw()',
  );
});

test("an IntGrid gives its values, and a cell that is emptied loses its automatic tiles", async () => {
  const autoLayerTiles = [tile(0, 0, 0), tile(1, 2, 0)];
  open(project([level([layer("IntGrid", { intGridCsv: [1, 1, 0, 4, 0, 0], __tilesetDefUid: 9, autoLayerTiles })])]));
  game.run('grid = map:layer("IntGrid")');
  shows("rrgg rrgg");
  assert.is(ask('grid.kind, grid:get(0, 1), grid:tile(0, 0).type, #grid:find({ type = "solid" })'), "values 4 wall 2");
  shows("..gg ..gg", "grid:set(0, 0, 0) grid:set(1, 0, 4) map:draw()");
  await game.refuses("grid:set(0, 0, 2)", /"IntGrid" has no value 2/);
});

test("entities are objects, with their fields and pictures", async () => {
  const fieldInstances = [
    field("life", "Int", 3),
    field("way", "Array<Point>", [{ cx: 1, cy: 2 }]),
    field("song", "FilePath", "a/../b.ogg"),
  ];
  const entity = {
    __identifier: "Hero",
    iid: "h",
    px: [4, 4],
    __pivot: [0.5, 1],
    width: 2,
    height: 4,
    __tags: ["actor"],
  };
  const entityInstances = [
    { ...entity, fieldInstances, __tile: { tilesetUid: 9, x: 2, y: 0, w: 4, h: 2 } },
    { ...entity, __identifier: "Mark", __tile: { tilesetUid: 8, x: 0, y: 0, w: 2, h: 2 } },
  ];
  open(project([level([layer("Entities", { entityInstances, __pxTotalOffsetX: 10 })])]));
  const [{ id, x, y, tags, properties }] = value('map:objects("Hero")');
  assert.equal(
    [id, x, y, tags, properties],
    ["h", 13, 0, ["actor"], { life: 3, way: [{ cx: 1, cy: 2 }], song: "b.ogg" }],
  );
  shows(".");
  shows("ggrg ggb#", 'map:draw_tile(map:object("Hero").tile, 0, 0)');
  await game.refuses('map:draw_tile(map:object("Mark").tile, 0, 0)', /"Icons" is built into LDtk/);
});

test("a background image is fitted to its level", () => {
  const fits = {
    Unscaled: "rg",
    Contain: "rrrggg rrrggg rrrggg",
    Cover: "rrrrgg ".repeat(4),
    CoverDirty: "rrrggg ".repeat(4),
    Repeat: "rgrgrg ".repeat(4),
  };
  for (const [bgPos, rows] of Object.entries(fits)) {
    open(project([level([], { bgRelPath: "two.png", bgPos, bgPivotX: 0, bgPivotY: 0, __bgColor: "#102030" })]));
    shows(rows);
  }
  assert.is(ask("map.background"), `${0x102030}`);
});

test("a far layer lags, and shrinks if the project says so", () => {
  const far = (parallaxScaling) =>
    project([level([tiles([tile(0, 0, 0), tile(1, 2, 0)])])], {}, { parallaxFactorX: 0.5, parallaxScaling });
  open(far(false));
  shows("rrgg rrgg", "drawing.camera(1, 0) map:draw()");
  open(far(true));
  shows("..rg");
});

test("levels are found by name, id or world, also in files of their own, which are followed", async () => {
  const apart = level(null, { identifier: "Two", iid: "b", externalRelPath: "levels/Two.ldtkl" });
  const worlds = [
    { identifier: "Over", worldLayout: "LinearHorizontal", levels: [level([], { worldX: -1 }), apart] },
    {
      identifier: "Under",
      worldLayout: "Free",
      levels: [level([], { iid: "c", worldX: 7, worldY: 9, worldDepth: -1 })],
    },
  ];
  const two = (index) =>
    JSON.stringify(level([tiles([tile(index, 0, 0)])], { fieldInstances: [field("dark", "Bool", true)] }));
  const path = game.put(project([], { worlds }), { "levels/Two.ldtkl": two(0) });
  game.run(`function pick(name) return engine.tilemaps.load("${path}", name) end map = pick("Two")`);
  assert.equal(
    value(`engine.tilemaps.levels("${path}")`).map(({ world, name, x, y, depth, width }) =>
      [world, name, x, y, depth, width].join(" "),
    ),
    ["Over One 0 0 0 6", "Over Two 6 0 0 6", "Under One 7 9 -1 6"],
  );
  assert.is(
    ask('pick() == pick("One"), pick("c") == pick("Under/One"), pick("c") == pick(), map.properties.dark'),
    "true true false true",
  );
  shows("rr rr");
  await game.edit("levels/Two.ldtkl", two(1));
  shows("gg gg");
  await game.refuses('pick("Twoo")', /has no level "Twoo". Did you mean "Two"/);
  await game.refuses('engine.tilemaps.load("levels/Two.ldtkl")', /Load its project/);
  assert.match((await game.save(path, project([level([])]))).error.message, /no longer has the level "Two"/);
  shows("gg gg");
});

test("a layer cannot do without its image", async () => {
  const icons = game.put(project([level([tiles([tile(0, 0, 0)], { __tilesetDefUid: 8 })])]));
  await game.refuses(
    `engine.tilemaps.load("${icons}")`,
    /level "One": in the layer "Tiles": the tileset "Icons" is built into/,
  );
  const lost = game.put(STACKED.replace("sheet.png", "lost.png"));
  await game.refuses(`engine.tilemaps.load("${lost}")`, /"map\d+" needs "lost.png"/);
});

test("a project with a wrong value anywhere is drawn or refused, and never breaks the reader", () => {
  const { below, pick } = seeded("ldtk");
  let refused = 0;
  for (let round = 0; round < 300; round++) {
    let left = 1 + below(120);
    const spoil = (_, given) => (left-- === 0 ? pick([null, -1, 0.5, 1e9, "x", [], {}, [null]]) : given);
    const file = JSON.stringify(JSON.parse(STACKED), spoil);
    try {
      open(round % 10 ? file : file.slice(0, below(file.length)));
      game.run("map:draw() map:objects()");
    } catch ({ message }) {
      assert.match(message, /Cannot load "map\d+"/);
      assert.not.match(message, /Cannot read prop|is not a function|is not iterable|Invalid (typed )?array/);
      refused++;
    }
  }
  assert.ok(refused > 100 && refused < 300, `${refused} were refused`);
});

test.run();
