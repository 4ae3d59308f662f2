// Modules and classes that a plugin adds while a script runs.
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";
import { gridModule } from "../support/grid-module.js";

let game;
const run = (code) => game.host.evaluate("main.lua", code);

test.before(async () => {
  const loader = defineApi("interface loader { fn load(); }", {
    loader: { load: () => game.host.engine.core.addApi(gridModule()) },
  });
  game = await gameOf({ "main.lua": "" }, { apis: [loader] });
  // The failed version takes the module out of Lua's memory again, but not out of the call table.
  assert.not.ok((await game.save("main.lua", 'require("engine.loader").load() require("grids").Grid(1) error()')).ok);
  await game.edit("main.lua", 'Grid = require("grids").Grid');
});
test.after(() => game.host.dispose());

test("a class is called, or has a constructor by name", () => {
  assert.is(run("Grid(2).size, Grid.new(3).size, Grid.unit().size"), "2, 3, 1");
  assert.is(run("local grid = Grid(1) return grid:isSame(grid), grid:isSame(Grid(1))"), "true, false");
});

test("static properties are the class's fields", () => {
  assert.is(run("Grid.gridScale = 4 return Grid.gridScale"), "4");
  assert.throws(() => run("Grid.gridScal"), /the class Grid has no static function or property.*"gridScale"/);
});

test("subscripts work with brackets and by name", () => {
  assert.is(run("local grid = Grid(1) grid[1] = 'a' grid:set('k', 'b') return grid:get(1), grid.k"), '"a", "b"');
});

test("the module is not a member of engine", () => {
  assert.is(run('rawget(require("engine"), "grids")'), "nil");
});

test.run();
