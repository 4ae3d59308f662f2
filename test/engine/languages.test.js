// The other tests here drive the game interfaces from Lua. This one shows that the language makes no difference.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { gameOf } from "../support/game.js";
import { javascript, languages, Struct } from "../support/languages.js";
import { assertScreen, picture } from "./support.js";

const KEYED = {
  Lua: "engine.state({ by = { [hero] = hero } })",
  Python: 'engine.state({"by": {hero: hero}})',
  JavaScript: "engine.state({ by: new Map([[hero, hero]]) })",
};

for (const lang of languages) {
  test(`${lang.name} draws, plays, spawns and saves`, async () => {
    const { call, method, prop, literal } = lang;
    const options = (fields) => literal(new Struct(fields));
    const script = lang.script(
      lang.let("tile", call("bitmaps.load", '"tile.png"')),
      lang.let("blank", call("bitmaps.create", "1", "1")),
      method("blank", "set_pixels", literal(Uint8Array.of(0, 0, 255, 255))),
      lang.let("hero", call("world.spawn", options({ y: 1, vx: 120, tags: ["hero"], data: { hp: 3 } }))),
      call("files.save", '"slot"', method("hero", "get", '"hp"')),
      call("audio.stream", lang.lambda("count", literal([0.5, -0.25]))),
      lang.def("paint", "", call("drawing.pixel", "0", "0", "0xffffff")),
      call("drawing.onto", call("drawing.screen"), "paint"),
      lang.def("moved", "entity", lang.log(prop("entity", "id"))),
      method("hero", "on_update", "moved"),
      lang.def(
        "draw",
        "",
        call("drawing.bitmaps", "tile", call("world.positions", '"hero"'), options({ flip_x: true })),
        call("drawing.bitmap", "blank", call("files.load", '"slot"'), call("random.integer", "2", "2")),
        lang.log(call("input.pressed", '"digit1"')),
      ),
      call("on_draw", "draw"),
    );
    const modules = { "tile.png": encodePng(picture("rg")) };
    const { host, step, takeLog } = await gameOf({ [`main${lang.ending}`]: script }, { modules, width: 5, height: 3 });
    host.input({ type: "key", key: "digit1", down: true });
    assert.equal(step(), ["1", "true"]);
    assertScreen(host, "# ..gr ...b");
    const [ask, name] = [
      (code) => host.evaluate(`main${lang.ending}`, code),
      lang === javascript ? "[Entity 1]" : "<Entity 1>",
    ];
    ask(KEYED[lang.name]);
    assert.equal(host.state(`main${lang.ending}`), { by: { "<Entity 1>": "<Entity 1>" } });
    for (const code of [lang.log("hero"), method("hero", "destroy"), lang.log("hero")]) ask(code);
    assert.equal(takeLog(), [name, name], "an entity goes by its id, alive or not");
    assert.equal([...host.sound.subarray(0, 3)], [0.5, -0.25, 0]);
    host.dispose();
  });
}

test.run();
