// A plugin's classes in Python.
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";
import { gridModule } from "../support/grid-module.js";

test("a module that appears while the script runs has natural classes", async () => {
  const load = () => game.host.engine.core.addApi(gridModule());
  const game = await gameOf(
    { "main.py": "" },
    { apis: [defineApi("interface loader { fn load(); }", { loader: { load } })] },
  );
  const run = (code) => game.host.evaluate("main.py", code);
  assert.throws(() => run("import grids"), /ModuleNotFoundError/);
  const failed = await game.save("main.py", "import engine\nengine.loader.load()\nimport grids\ngrids.Grid(1)\n1 / 0");
  assert.match(failed.error.message, "ZeroDivisionError");
  await game.edit("main.py", "import engine\nfrom grids import Grid\ngrid = Grid(1)");

  assert.is(run("Grid(2).size, Grid(size=3).size, Grid.new(4).size, Grid.unit().size"), "(2, 3, 4, 1)");
  assert.is(run("grid.isSame(grid), grid.isSame(Grid(1)), isinstance(grid, Grid)"), "(True, False, True)");
  assert.is(run("Grid.gridScale = 4; Grid.gridScale"), "4");
  assert.is(run("grid[1] = 'a'; grid.set('k', 'b'); grid.get(1), grid['k']"), "('a', 'b')");
  assert.is(run("Grid, hasattr(engine, 'grids'), hasattr(engine, 'Grid')"), "(<class 'grids.Grid'>, False, False)");
  assert.throws(() => run("Grid.unti()"), /Grid has no member "unti". Did you mean "unit"\?/);
  assert.throws(() => run("list(grid)"), /not iterable/);
  game.host.dispose();
});

test.run();
