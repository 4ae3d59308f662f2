// A program's own API keeps its names when the engine gains the same ones.
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";

const own = defineApi(
  `interface fonts { handle Font { readonly prop family: string; } fn load(family: string) -> Font; }
   interface pause { enum BlendMode { screen, overlay } struct Tile { kind: BlendMode; } fn over(tile: Tile) -> string; }`,
  { fonts: { load: (family) => ({ family }) }, pause: { over: ({ kind }) => kind } },
);
const user = defineApi("extern handle Font; interface sprite { fn label(font: Font) -> string; }", {
  sprite: { label: ({ family }) => `in ${family}` },
});

test("its interfaces, handles, structs and enums are the ones that scripts get", async () => {
  const { takeLog } = await gameOf(
    {
      "a.lua": `local e = require("engine")
        print(e.sprite.label(e.fonts.load("Serif")) .. " " .. e.pause.over({ kind = "screen" }))
        e.drawing.blend("add"); e.drawing.text("a", 0, 0, 1, { scale = 2 })`,
      "b.py": `from engine import BlendMode, Font, Tile, drawing, fonts, pause, sprite
font = fonts.load("Serif")
assert isinstance(font, Font) and "overlay" in str(BlendMode)
print(sprite.label(font), pause.over(Tile(kind="screen")))
drawing.blend("add")`,
      "c.js": `import { drawing, fonts, pause, sprite } from "engine";
        console.log(sprite.label(fonts.load("Serif")), pause.over({ kind: "screen" }));
        drawing.blend("add");`,
    },
    { apis: [own, user] },
  );
  assert.equal(takeLog(), ["in Serif screen", "in Serif screen", "in Serif screen"]);
});

test.run();
