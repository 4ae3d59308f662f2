// Maps, fixed arrays, flags, the properties of an interface and defaults that hold things, in every language.
import { defineApi } from "trestle-engine";
import { suite, test } from "uvu";
import * as assert from "uvu/assert";
import { failureOf, gameOf } from "../support/game.js";
import { Code, languages, Struct } from "../support/languages.js";

const SPEC = `
  flags Layers { none = 0, ground, water, wet = 3, sky = 0x80000000 }
  struct Look { line_width: f64 = 1; tint: [u8; 3] = [255, 0, 9]; layers: Layers = [wet]; tags: map<string> = {}; note: string?; }
  struct Part { look: Look = {}; }
  interface scene {
    prop gravity: [f32; 3];
    prop time_scale: f64;
    readonly prop count: u32;
    fn scores(value: map<i32> = {}) -> map<i32>;
    fn groups(value: map<list<map<bool>>>) -> map<list<map<bool>>>;
    fn matrix(value: [[f64; 2]; 2]) -> [[f64; 2]; 2];
    fn gaps(value: [string?; 3]) -> [string?; 3];
    fn layers(value: Layers = []) -> Layers;
    fn part(value: Part = {}) -> Part;
    fn extra(value: data = {}) -> data;
  }`;
const NAMES = ["scores", "groups", "matrix", "gaps", "layers", "part", "extra"];
const LOOK = { lineWidth: 1, tint: [255, 0, 9], layers: ["ground", "water"], tags: {}, note: undefined };
const awkward = JSON.parse('{ "": 1, "__proto__": 2, "constructor": 3, "snake_case": 4, "é": 5 }');

/** Each function notes what it gets, and gives that back, or else `answer`. */
async function start(L, ...lines) {
  const seen = [];
  const scene = { gravity: [0, -1, 0], timeScale: 1, count: 3, answer: undefined };
  for (const name of NAMES) {
    scene[name] = (value) => {
      seen.push(value);
      return scene.answer ?? value;
    };
  }
  const main = `main${L.ending}`;
  const game = await gameOf(
    { [main]: L.script(L.attempt, ...lines) },
    { apis: [defineApi(SPEC, { scene })], reload: "keep" },
  );
  return { ...game, seen, scene, rewrite: (...next) => game.edit(main, L.script(L.attempt, ...next)) };
}

for (const L of languages) {
  const test = suite(`scene types in ${L.name}`);
  const call = (name, ...args) => L.call(`scene.${name}`, ...args.map(L.literal));
  const twice = (name, ...args) => call(name, new Code(call(name, ...args)));
  const attempt = (code) => L.log(`attempt(${L.lambda("", code)})`);
  const first = L.name === "Lua" ? 1 : 0;
  const set = {
    Lua: ["sky", "water"],
    Python: new Code('{"sky", "water"}'),
    JavaScript: new Code('new Set(["sky", "water"])'),
  }[L.name];
  const empty = new Code(L.name === "Lua" ? "{}" : "[]");

  const CROSSING = [
    ["scores", [awkward], awkward],
    ["scores", [{}], {}],
    ["scores", [], {}],
    ["groups", [{ a: [{}, { b: true }], c: empty }], { a: [{}, { b: true }], c: [] }],
    [
      "matrix",
      [
        [
          [1, 2],
          [3, 4.5],
        ],
      ],
      [
        [1, 2],
        [3, 4.5],
      ],
    ],
    ["gaps", [[null, "a", null]], [undefined, "a", undefined]],
    ["layers", [["water", "ground", "water"]], ["ground", "water"]],
    ["layers", [["wet", "none"]], ["ground", "water"]],
    ["layers", [set], ["water", "sky"]],
    ["layers", [0x80000001], ["ground", "sky"]],
    ["layers", [new Code("1 << 31")], ["sky"]],
    ["layers", [empty], []],
    ["layers", [], []],
    ["part", [], { look: LOOK }],
    ["part", [{}], { look: LOOK }],
    ["part", [{ look: new Struct({ line_width: 2, layers: 0 }) }], { look: { ...LOOK, lineWidth: 2, layers: [] } }],
    ["extra", [], {}],
  ];

  const REFUSED = [
    [call("scores", [1]), /expected (map<i32>, got (list|array)|only string keys)/],
    [call("scores", { a: "x" }), /"value\.a" expected i32, got str/],
    [call("matrix", [[1, 2]]), /"value" expected \[\[f64; 2\]; 2\], got 1 item$/],
    [
      call("matrix", [
        [1, 2],
        [1, 2, 3],
      ]),
      new RegExp(`"value\\[${first + 1}\\]" expected \\[f64; 2\\], got 3 items`),
    ],
    [call("gaps", ["a", "b", "c", "d"]), /got 4 items/],
    [call("layers", ["watr"]), /got the name "watr". Did you mean "water"/],
    [call("layers", "water"), /expected Layers \(a list of "none", "ground", .*\), got str/],
    [call("layers", [1]), /got a list with \w+ 1/],
    [call("layers", 4), /got number 4. That is no sum of its flags/],
    [call("layers", 2 ** 32 + 1), /no sum of its flags/],
    [call("layers", 1.5), /no sum of its flags/],
  ];

  test("each value crosses both ways, and a wrong one is refused with its place", async () => {
    const { seen, takeLog } = await start(
      L,
      CROSSING.map(([name, args]) => twice(name, ...args)),
      REFUSED.map(([code]) => attempt(code)),
    );
    // As text, since a comparison of objects would not see "__proto__" or the order of keys.
    const text = (value) => JSON.stringify(value, (_, item) => (item === undefined ? "absent" : item));
    assert.equal(
      seen.map(text),
      CROSSING.flatMap(([, , wanted]) => [text(wanted), text(wanted)]),
    );
    assert.is(Object.getPrototypeOf(seen[0]), Object.prototype);
    const defaults = seen.filter((value) => value.look).map(({ look }) => look.tint);
    assert.is(new Set(defaults).size, defaults.length);
    const log = takeLog();
    for (const [index, [, message]] of REFUSED.entries()) assert.match(log[index], message);
  });

  test("an interface's properties are the implementation's, also through a reload", async () => {
    const property = (name) => `engine.scene.${L.spell(name)}`;
    const assign = (name, value) => `${property(name)} = ${L.literal(value)}`;
    const lines = (scale) => [
      assign("time_scale", scale),
      assign("gravity", [0, 0.1, 2]),
      L.def("fixed", "", assign("count", 1)),
      L.def("misspelt", "", assign("gravty", 1)),
      L.def("short", "", assign("gravity", [1])),
      L.def("update", "dt", L.log(property("count")), L.log(`${property("gravity")}[${first + 2}] + 0.5`)),
      L.call("on_update", "update"),
      ["fixed", "misspelt", "short", L.lambda("", `${property("cuont")}`)].map((name) => L.log(`attempt(${name})`)),
    ];
    const { scene, step, takeLog, rewrite } = await start(L, ...lines(2));
    const [fixed, misspelt, short, unknown] = takeLog();
    assert.match(fixed, /count.* is read-only/);
    assert.match(misspelt, /"gravty". Did you mean "gravity"/);
    assert.match(short, /scene.gravity: .* expected \[f32; 3\], got 1 item/);
    assert.match(unknown, /"cuont". Did you mean "count"/);
    assert.equal([scene.timeScale, scene.gravity, scene.count], [2, [0, Math.fround(0.1), 2], 3]);
    assert.equal(step(), ["3", "2.5"]);
    Object.assign(scene, { count: 4, gravity: Float32Array.of(0, 0, 7) });
    await rewrite(...lines(5));
    assert.is(scene.timeScale, 5);
    assert.equal(step(), ["4", "7.5"]);
  });

  test.run();
}

const [L] = languages;

test("an implementation may give a Map, a Set or bits, and a wrong result is an error", async () => {
  const echo = (name, value) => L.def(name, "", L.call(`scene.${name}`, L.call(`scene.${name}`, L.literal(value))));
  const calls = {
    scores: {},
    layers: 0,
    matrix: [
      [1, 2],
      [3, 4],
    ],
  };
  const { host, scene, seen } = await start(
    L,
    Object.entries(calls).flatMap(([name, value]) => [
      echo(name, value),
      L.call("services.provide", L.literal(name), name),
    ]),
  );
  const through = (name, answer) => {
    scene.answer = answer;
    host.call(name);
    return seen.pop();
  };
  assert.equal(through("scores", new Map([["a", 1]])), { a: 1 });
  assert.equal(through("layers", new Set(["wet"])), ["ground", "water"]);
  assert.equal(through("layers", 2 | (1 << 31)), ["water", "sky"]);
  for (const [name, answer, message] of [
    ["scores", new Map([[1, 1]]), "only string keys"],
    ["scores", [], "expected map<i32>, got Array"],
    ["scores", { a: 0.5 }, "result.a expected i32"],
    ["scores", { "\ud800": 1 }, "invalid Unicode"],
    ["layers", 8, "no sum of its flags"],
    ["layers", "water", "expected Layers"],
    ["matrix", [[1, 2], [3]], "result[1] expected [f64; 2], got 1 item"],
  ]) {
    assert.match((await failureOf(() => through(name, answer))).message, message);
  }
});

test("a property that the implementation lacks is named", async () => {
  const apis = [defineApi("interface sky { prop tint: u32; }", { sky: { tnit: 0 } })];
  assert.match(
    (await failureOf(() => gameOf({}, { apis }))).message,
    'sky.tint is not implemented. The implementation has "tnit"',
  );
});

test.run();
