import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Grid } from "../../dist/src/engine/world/grid.js";
import { luaGame } from "./support.js";

const PRELUDE = `
  function ids(list) local all = {}; for i, e in ipairs(list) do all[i] = e.id end; return table.concat(all, ",") end
  function box(x, y, ...) return world.spawn{x = x, y = y, width = 10, height = 10, tags = {...}} end`;
const worldOf = (code = "", options = {}) => luaGame({ main: `${PRELUDE}\n${code}`, ...options });

test("an entity has an id, moves by its velocity, and holds tags and data", async () => {
  const { ask, run, step, refuses } = await worldOf(
    'e = world.spawn{x = 1, vx = 60, vy = -120, tags = {"a", "a"}, data = {hp = 3}}',
  );
  step(2);
  assert.is(ask("e.id, e.x, e.y, world.get(1) == e, world.get(2)"), "1 3.0 -4.0 true nil");
  run('e:add_tag("b"); e:add_tag("c"); e:remove_tag("a"); e:set("bag", {1, 2}); e:set("hp", nil); e:get("bag")[1] = 9');
  assert.is(ask('e:has_tag("a"), table.unpack(e:tags())'), "false b c");
  assert.is(ask('e:get("bag")[1], e:get("hp"), e:get("hp", 7), table.unpack(e:keys())'), "1 nil 7 bag");
  await refuses("e.x = 0/0", /x expected a finite number, got NaN/);
  await refuses("world.spawn{width = -1}", /from 0 up/);
  await refuses("world.spawn{data = {1, 2}}", /map of keys/);
  run("e:destroy(); e:destroy()");
  assert.is(ask("e.alive, world.get(1), world.count(), world.spawn().id"), "false nil 0 2");
  await refuses("print(e.x)", /stale/);
});

test("queries come oldest first, whenever the tag was added", async () => {
  const { ask } = await worldOf('a, b, c = box(0, 0), box(5, 5, "t"), box(10, 0, "t"); a:add_tag("t")');
  assert.is(ask('ids(world.all("t")), world.first("t").id, world.first("u"), world.count("t")'), "1,2,3 1 nil 3");
  assert.is(ask('ids(b:overlapping()), ids(a:overlapping("t")), a:overlaps(c)'), "1,3 2 false");
  assert.is(ask('ids(world.overlapping(12, 7, 0, 0)), ids(world.overlapping(0, 0, 99, 99, "u"))'), "2,3 ");
});

test("the oldest with a tag follows every change", async () => {
  const { ask, run } = await worldOf('a, b, c = box(0, 0), box(0, 0), box(0, 0, "t")');
  const oldest = ["", 'a:add_tag("t")', 'b:add_tag("t")', "a:destroy()", 'b:remove_tag("t")'].map((change) => {
    run(change);
    return ask('world.first("t").id');
  });
  assert.equal(oldest, ["3", "1", "1", "2", "3"]);
});

test("positions and velocities cross in bulk, all or nothing", async () => {
  const { ask, run, step, refuses } = await worldOf('box(1, 2, "t"); box(0, 0); box(3, 4, "t")');
  run('world.set_velocities({60, 0, 0, 60}, "t"); world.set_positions({10, 20, 30, 40}, "t")');
  await refuses('world.set_positions({1, 2}, "t")', /each of 2 entities/);
  await refuses('world.set_positions({1, 2, 3, 1/0}, "t")', /finite/);
  step();
  assert.is(ask("table.unpack(world.positions())"), "11.0 20.0 0.0 0.0 30.0 41.0");
  assert.is(ask('table.unpack(world.velocities("t"))'), "60.0 0.0 0.0 60.0");
});

test("a crowd's queries follow moves, resizes and removals", async () => {
  const { ask, run, step } = await worldOf('for i = 1, 100 do box(i * 100, 0, "t") end');
  const here = 'ids(world.overlapping(0, 500, 5, 5, "t")), ids(world.overlapping(0, 500, 5, 5))';
  assert.is(ask(here), " ");
  run(
    "local e = world.get(7); e.x, e.y = 0, 500; e = world.get(3); e.x, e.height = 0, 1e30; world.get(1).vx = -6000; world.get(1).y = 500",
  );
  step();
  assert.is(ask(here), "1,3,7 1,3,7");
  run('world.get(3):destroy(); world.get(7):remove_tag("t")');
  assert.is(ask(here), "1 1,7");
});

test("callbacks end with their entity", async () => {
  const { host, run, step, takeLog } = await worldOf(`e = box(0, 0); box(5, 0, "wall")
    e:on_update(function(self, dt) print("update " .. self.id .. " " .. dt * 60) end)
    e:on_overlap("wall", function(self, other) print("hit " .. other.id) end)
    e:on_destroy(function(self) print("bye " .. self.x); self:destroy() end)
    e:tie(timers.every(0, function() print("timer") end))`);
  assert.equal(step(), ["timer", "update 1 1.0", "hit 2"]);
  assert.is(host.callbacks()[0].owner, "Entity 1");
  run("e:destroy()");
  assert.equal([takeLog(), step(), host.stats().callbacks], [["bye 0.0"], [], 0]);
});

test("a faulty on_destroy is reported, and holds up neither the others nor the destroyer", async () => {
  const { ask, run, errors } = await worldOf("e = box(0, 0)", {
    scripts: {
      "mod.lua":
        'world.get(1):on_destroy(function() error("oops") end); world.get(1):on_destroy(function() box = world.spawn() end)',
    },
  });
  run("e:destroy()");
  assert.equal([errors[0].script, ask("e.alive, ids(world.all())")], ["mod.lua", "false 2"]);
});

test("each pair is reported once, and not after either has gone", async () => {
  const { step } = await worldOf(`box(0, 0, "ball"); box(1, 0, "ball"); box(2, 0, "ball"); box(3, 0, "shot")
    world.on_overlap("ball", "ball", function(a, b) print(a.id .. b.id) end)
    world.on_overlap("shot", "ball", function(shot, ball) print(shot.id .. ball.id); shot:destroy(); ball:destroy() end)`);
  assert.equal([step(), step()], [["12", "13", "23", "41"], ["23"]]);
});

test("entities go with their script", async () => {
  const { host, ask } = await worldOf("box(0, 0)", { scripts: { "mod.lua": "world.spawn():on_update(print)" } });
  host.unload("mod.lua");
  assert.equal([ask("ids(world.all())"), host.stats().handles], ["1", 1]);
});

test("entities, tags, data and overlap tests have limits", async () => {
  const { host, run, refuses, errors } = await worldOf("e = world.spawn()");
  await refuses('for i = 1, 99 do e:add_tag("t" .. i) end', /at most 64 tags/);
  await refuses('local big = ("x"):rep(2^24); for i = 1, 9 do e:set("k" .. i, big) end', /128 MB of tags and data/);
  run('e:destroy(); for i = 1, 5000 do world.spawn{tags = {"dot"}} end; world.on_overlap("dot", "dot", print)');
  host.step();
  assert.match(errors[0].message, /on_overlap compared more than/);
  await refuses("while true do world.spawn() end", /main.lua would have more than 250000 entities/);
});

test("the grid finds what comparing every pair would", () => {
  const place = fc.oneof(
    { arbitrary: fc.integer({ min: -300, max: 300 }), weight: 9 },
    fc.constantFrom(2 ** 18, -1e300, 2 ** 60),
  );
  const size = fc.oneof(
    { arbitrary: fc.integer({ min: 0, max: 33 }), weight: 9 },
    fc.constantFrom(500, 2 ** 25, 1e308),
  );
  const boxes = fc.array(fc.record({ x: place, y: place, width: size, height: size }), {
    minLength: 150,
    maxLength: 150,
  });
  const meets = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const property = fc.property(boxes, boxes, (first, moved) => {
    const [grid, all] = [new Grid(), first.map((box, id) => ({ ...box, id }))];
    for (const box of all) grid.update(box);
    for (const box of all) grid.update(Object.assign(box, moved[box.id]));
    for (const box of all.splice(0, 20)) grid.remove(box);
    for (const box of first) {
      const found = [];
      grid.search(box, found);
      assert.equal(
        found.sort((a, b) => a.id - b.id),
        all.filter((other) => meets(other, box)),
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("a search looks at the neighbours alone, even beside a huge box", () => {
  const grid = new Grid();
  for (let i = 0; i < 10_000; i++) grid.update({ x: (i % 100) * 20, y: Math.floor(i / 100) * 20, width: 8, height: 8 });
  grid.update({ x: 0, y: 0, width: 1e15, height: 1e15 });
  const found = [];
  assert.ok(grid.search({ x: 500, y: 500, width: 8, height: 8 }, found) < 20);
  assert.is(found.length, 2);
});

test.run();
