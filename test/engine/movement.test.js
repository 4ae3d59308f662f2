import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";
import { languages, Struct } from "../support/languages.js";
import { lua, luaGame } from "./support.js";
import { roomFiles } from "./tile-rooms.js";

const ROOM = `
  ########
  #......#
  #.--...#
  #......#
  #....._#
  ########`;

const SETUP = `
  ground = engine.tilemaps.load("room.tmj"):layer("ground")
  function faller(x, y, options)
    options = options or {}
    options.x, options.y, options.width, options.height, options.collides = x, y, 4, 6, true
    local e = world.spawn(options)
    e:on_update(function(_, dt) e.vy = e.vy + 600 * dt end)
    return e
  end
  function at(e) return ("%g,%g"):format(e.x, e.y) end`;
const SOLID = `tiles = world.add_solid_tiles(ground, {one_way = {type = "ledge"}})`;

async function room(main, options) {
  const game = await luaGame({ main: `${SETUP}\n${main}`, files: roomFiles(ROOM), ...options });
  /** Runs code and frames, and gives what the expressions then are. */
  const after = (code, frames, expressions) => {
    game.run(code);
    game.step(frames);
    return game.ask(expressions);
  };
  return Object.assign(game, { after });
}

test("it lands, slides, stops, and learns what it touched", async () => {
  const { after, run, step } = await room(`${SOLID}; hero = faller(33, 9)`);
  assert.equal(
    after("", 30, "at(hero), hero.vy, hero.on_floor, hero.on_wall, hero.on_ceiling"),
    "33,34 0.0 true false false",
  );
  assert.equal(
    after("hero.vx = 90", 30, "at(hero), hero.vx, hero.on_right_wall, hero.on_left_wall"),
    "44,34 0.0 true false",
  );
  run(`hero:on_contact(function(_, c) print(c.side, c.speed, c.layer == ground, c.column, c.row, c.tile.index, c.entity) end)
    hero.x, hero.vy = 39, -6000`);
  assert.equal(step(), ["ceiling\t5990.0\ttrue\t5\t0\t0\tnil", "ceiling\t5990.0\ttrue\t4\t0\t0\tnil"]);
  assert.equal(after("hero:destroy(); hero = faller(50, 9)", 30, "at(hero)"), "50,30");
});

test("one-way tiles and entities hold from above, until it drops through", async () => {
  const { after } = await room(
    `${SOLID}; hero = faller(18, 34); lift = world.spawn{x = 32, y = 16, width = 9, one_way = true}`,
  );
  assert.equal(after("", 2, "hero:drop_through(), hero.on_floor"), "false true");
  assert.equal(after("hero.vy = -190", 50, "at(hero), hero.on_floor"), "18,10 true");
  assert.equal(after("assert(hero:drop_through() and not hero.on_floor)", 30, "at(hero)"), "18,34");
  assert.equal(after("hero.x, hero.y = 34, 9", 9, "at(hero), hero:contacts()[1].entity == lift"), "34,10 true");
  assert.equal(after("lift.vy = 30; hero:drop_through()", 20, "at(hero), lift.y"), "34,34 26.0");
});

test("solid tiles follow the layer and its file, and can be asked about", async () => {
  const game = await room(`${SOLID}; hero = faller(9, 34)`, { reload: "keep" });
  const { after, ask } = game;
  assert.equal(
    ask("world.is_solid(7.9, 9), world.is_solid(8, 9), world.is_solid(9, 35, 1, 5), world.is_solid(9, 35, 1, 6)"),
    "true false false true",
  );
  assert.equal(ask("world.is_solid(17, 17), world.is_solid(17, 17, 0, 0, false)"), "true false");
  assert.equal(after("hero.y = 9; ground:set(1, 3, 1)", 30, "at(hero)"), "9,18");
  await game.edit("room.tmj", roomFiles(ROOM.replace("#.--", "##--"))["room.tmj"]);
  assert.equal(after("hero.y = 9", 30, "at(hero)"), "9,10");
  assert.equal(after("tiles:destroy()", 30, "hero.y > 48, tiles.alive"), "true false");
  assert.equal(ask("world.add_solid_tiles(ground) == world.add_solid_tiles(ground)"), "true");
});

test("a guest cannot change the map that a contact leads to", async () => {
  const { host, after } = await room(`${SOLID}; hero = faller(9, 34)`);
  await host.load("main.lua", { name: "guest" });
  host.step(2);
  const run = (code) => () => host.evaluate("guest", `do local layer = world.all()[1]:contacts()[1].layer ${code} end`);
  for (const change of ["layer:set(1, 5, 0)", "layer.visible = false", "layer.alpha = 0"])
    assert.throws(run(change), /guest may change only the maps that it has loaded/);
  run("assert(layer:get(1, 5) == 1) ground:set(1, 5, 0)")();
  assert.equal(after("", 1, "ground:get(1, 5), ground.visible"), "1 true");
});

test("a filter of solid tiles warns of a name that no tile has, and neither it nor a probe is unbounded", async () => {
  const game = await room("");
  game.run('world.add_solid_tiles(ground, {solid = {property = "hard"}, one_way = {type = "Ledge"}})');
  game.run(SOLID);
  assert.equal(game.takeLog(), [
    'The filter for the solid layer "ground" may be wrong. No tile has the property "hard".',
    'The filter for the solid layer "ground" may be wrong. No tile has the type "Ledge". Did you mean "ledge"?',
  ]);
  await game.refuses(
    "local ids = {} for id = 1, 20000 do ids[id] = id end ground:find{ids = ids}",
    /at most 16384 ids/,
  );

  const endless = { ...JSON.parse(roomFiles(ROOM)["room.tmj"]), infinite: true };
  await game.edit(
    "room.tmj",
    JSON.stringify({ ...endless, layers: [{ type: "tilelayer", name: "ground", chunks: [] }] }),
  );
  game.run("ground:set(0, 0, 1) ground:set(400000, 400000, 1)");
  assert.equal(game.ask("world.is_solid(0, 0, 800, 800)"), "true");
  await game.refuses("world.is_solid(0, 0, 1e9, 1e9)", /more than 1048576 cells/);
});

test("a platform carries its riders, whether its velocity or a script moves it", async () => {
  const { after } = await room(`lift = world.spawn{y = 20, width = 20, height = 2, solid = true}
    crate = faller(2, 14, {solid = true}); hero = faller(3, 8); function off() return ("%.9g,%.9g"):format(hero.x - lift.x, hero.y - lift.y) end`);
  for (const [vx, vy] of [
    [0, 0],
    [50, -70],
    [-13, 900],
    [0, -9000],
  ]) {
    assert.equal(after(`lift.vx, lift.vy = ${vx}, ${vy}`, 20, "off(), hero.on_floor, hero.stuck"), "3,-12 true false");
  }
  const swing =
    "lift.vy = 0; engine.on_update(function() lift.x, lift.y = lift.x + 0.7, lift.y + math.sin(engine.frame() / 5) * 3 end)";
  assert.equal(after(swing, 50, "off(), hero.on_floor"), "3,-12 true");
  assert.equal(after("lift.x = 900", 5, "hero.x < 100, crate.on_floor"), "true false");
});

test("a platform of several entities carries as one", async () => {
  const { run, step } =
    await room(`for _, x in ipairs{8, 0, 16} do world.spawn{x = x, y = 20, width = 8, height = 2, solid = true, tags = {"p"}} end
    for _, x in ipairs{4, 6, 12, 16} do faller(x, 14, {tags = {"r"}}) end
    engine.on_draw(function()
      local p = world.get(2)
      for _, r in ipairs(world.all("r")) do print(("%.9g,%.9g"):format(r.x - p.x, r.y - p.y)) end
    end)`);
  for (const velocity of ["50, 70", "-50, 70", "50, -70", "-50, -70"]) {
    run(`for _, p in ipairs(world.all("p")) do p.vx, p.vy = ${velocity} end`);
    for (let frame = 0; frame < 3; frame++) assert.equal(step(), ["4,-6", "6,-6", "12,-6", "16,-6"], velocity);
  }
});

test("a solid pushes at any speed, and crushes against a wall", async () => {
  const { after } = await room(
    `${SOLID}; hero = faller(30, 34); ram = world.spawn{x = 40, y = 30, width = 1, height = 10, solid = true}`,
  );
  assert.equal(after("ram.vx = -1200", 1, "at(hero), hero.on_right_wall, hero.stuck"), "16,34 true false");
  assert.equal(after("ram.vx = -540", 1, "at(hero), hero.stuck"), "8,34 true");
});

test("one that starts inside a solid comes out the shortest way, or says that it is stuck", async () => {
  const { after } = await room(
    `${SOLID}; sunk = faller(20, 40); cornered = faller(7, 35); dot = world.spawn{x = 20, y = 32, vx = -900, collides = true}`,
  );
  assert.equal(after("", 1, "at(sunk), at(cornered), at(dot), sunk.stuck"), "20,34 8,34 8,32 false");
  const fill = "for x = 1, 6 do for y = 1, 4 do ground:set(x, y, 1) end end; walled = faller(26, 17)";
  assert.equal(after(fill, 30, "at(walled), walled.stuck"), "26,18 true");
});

test("edits to a top-level spawn and to solid tiles take effect", async () => {
  const main = (collides, solid) =>
    `${SETUP}\n${solid}\nhero = world.spawn{x = 20, y = 30, vy = 60, collides = ${collides}}`;
  const game = await luaGame({ main: main(false, SOLID), files: roomFiles(ROOM), reload: "keep" });
  await game.edit("main.lua", lua(main(true, SOLID)));
  game.step(30);
  assert.equal(game.ask("hero.on_floor, hero.id"), "true 1");
  await game.edit("main.lua", lua(main(true, "")));
  game.step();
  assert.equal(game.ask("hero.on_floor"), "false");
});

test("beyond the limit of work, a script's entities stand still and it is told", async () => {
  const { host, errors } = await luaGame({
    main: `for i = 1, 1700 do world.spawn{width = 9, height = 9, solid = true} end; world.spawn{x = 9, vx = -1, collides = true, width = 1, height = 1}`,
    limits: { share: 0.009, timeMs: 60_000 },
  });
  host.step();
  assert.equal(errors, []);
  host.evaluate("main.lua", "for i = 1, 40 do world.spawn{x = 9, collides = true} end");
  host.step();
  assert.match(errors[0].message, "moving its entities took more than 45000 tests");
});

test("every language collides, also in a host without maps", async () => {
  const scripts = languages.map((lang, index) => {
    const { call, method, prop } = lang;
    const spawn = (fields) =>
      call("world.spawn", lang.literal(new Struct({ x: 9 * index, width: 4, height: 4, ...fields })));
    const script = lang.script(
      spawn({ y: 20, one_way: true }),
      lang.let("hero", spawn({ vy: 1e6, collides: true })),
      lang.def(
        "met",
        "entity, contact",
        lang.log(prop("contact", "side")),
        lang.log(prop("entity", "on_floor")),
        lang.log(prop(prop("contact", "entity"), "id")),
      ),
      method("hero", "on_contact", "met"),
    );
    return [`main${lang.ending}`, script];
  });
  const { host, step } = await gameOf(Object.fromEntries(scripts), { interfaces: ["world"] });
  assert.equal(step().join(" "), "floor true 1 floor true 3 floor true 5");
  host.dispose();
});

test.run();
