// Interfaces, modules and classes that a plugin adds while a script runs.
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";
import { gridModule } from "../support/grid-module.js";

const LATE = `interface late {
  const top_speed: i32 = 9;
  handle Door { async fn open(speed: f64) -> f64; }
  fn door() -> Door;
}`;

let game;
const run = (code) => game.host.evaluate("main.js", code);

test.before(async () => {
  const late = defineApi(LATE, { late: { door: () => ({ open: (speed, resume) => resume(speed * 2) }) } });
  const load = () => [gridModule(), late].map((api) => game.host.engine.core.addApi(api));
  const loader = defineApi("interface loader { fn load(); }", { loader: { load } });
  game = await gameOf({ "main.js": 'import "engine";' }, { apis: [loader] });
  // The failed version takes the additions out of the instance again, but not out of the call table.
  const failing = `import * as engine from "engine";
    engine.loader.load();
    console.log(engine.late.TOP_SPEED, new (await import("grids")).Grid(1).size);
    throw null;`;
  assert.not.ok((await game.save("main.js", failing)).ok);
  assert.equal(game.takeLog(), ["9 1"]);
  await game.edit("main.js", 'import { late } from "engine"; import { Grid } from "grids";');
});
test.after(() => game.host.dispose());

test("a class is constructed with new, or by a constructor's name", () => {
  assert.is(run("[new Grid(2).size, Grid.unit().size, Grid.unit() instanceof Grid]"), "[ 2, 1, true ]");
  assert.is(run("const grid = new Grid(1); [grid.isSame(grid), grid.isSame(new Grid(1))]"), "[ true, false ]");
});

test("static properties are the class's own", () => {
  assert.is(run("Grid.gridScale = 4; Grid.gridScale"), "4");
  assert.throws(() => run("Grid.gridScal"), /The class Grid has no member "gridScal". Did you mean "gridScale"/);
});

test("subscripts work with brackets and by name", () => {
  assert.is(run('const grid = new Grid(1); grid[1] = "a"; grid.set("k", "b"); grid.get(1) + grid.k'), '"ab"');
  assert.throws(() => run("new Grid(1).sise"), /Did you mean "size"/);
});

test("the module is not a member of engine", () => {
  assert.is(run('"grids" in engine'), "false");
});

test("an async method gets its receiver and gives a promise", () => {
  run("late.door().open(2.5).then(console.log)");
  assert.equal(game.step(), ["5"]);
  assert.throws(() => run('late.door().open("fast")'), /argument "speed" expected f64/);
});

test.run();
