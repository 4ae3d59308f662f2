import { test } from "uvu";
import * as assert from "uvu/assert";
import { jsonModel } from "../../dist/src/generate/json.js";
import { parseInputs } from "../../dist/src/spec/inputs.js";
import { fixture, outline, refusal } from "./support.js";

const drawing = await parseInputs([fixture("spec/fixtures/drawing.h"), fixture("spec/fixtures/api-table.h")]);

const MARK = "API_FUNCTION(APITable_Game_Run)";
const read = (text) =>
  parseInputs([{ file: "game.h", text: `enum { APITable_Game_Run };\n${text.replace("@", MARK)}` }]);

test("a header gives interfaces, with the slots of its enum", () => {
  assert.equal(outline(drawing), [
    "5 fn drawing.Clear(color: Color)",
    "6 fn drawing.DrawLine(x1: f32, y1: f32, x2: f32, y2: f32, color: Color)",
    "7 fn drawing.DrawLineBetween(from: Point, to: Point)",
    "8 fn drawing.DrawPolygon(points: list<Point>, blend: Blend = Add, width: f32 = 1.5) -> i32",
    "9 fn drawing.GetSize(width: u32?, height: u32?) -> DrawingGetSizeResult",
    "10 fn drawing.LoadTexture(path: string) -> Texture?",
    "11 fn drawing.TextureName(arg1: Texture) -> string?",
    "18 fn sound.SetVolume(volume: f64) -> f64",
    "19 fn sound.Queue(samples: bytes) -> u64",
    "interface drawing version 1",
    "interface sound version 1",
    "struct Color(r: u8, g: u8, b: u8, a: u8 = 255)",
    "struct Point(x: f32, y: f32)",
    "value Blend.Alpha = 0",
    "value Blend.Add = 4",
    "struct DrawingGetSizeResult(result: bool, width: u32, height: u32)",
    "handle Texture",
  ]);
});

test("empty braces are a default of zero, and a script gives a struct that has a braced one", async () => {
  const spec = await read("struct Point { float x{}, y{2}; };\n@ void Run(Point from = {}, int n = {}, bool b = {});");
  assert.equal(outline(spec), [
    "0 fn game.Run(from: Point, n: i32 = 0, b: bool = false)",
    "interface game version 1",
    "struct Point(x: f32 = 0, y: f32 = 2)",
  ]);
});

test("comments become docs, and attributes deprecations", () => {
  const [clear, line, between] = drawing.interfaces[0].functions;
  const color = clear.params[0].type;
  assert.equal(
    [clear.doc, line.doc, between.doc],
    ["Fills the screen.", "Draws a line.\nIt is one pixel wide.", undefined],
  );
  assert.equal([color.doc, color.fields[3].doc], ["A colour, with straight alpha.", "Opaque unless given."]);
  assert.is(between.deprecated, "Use DrawPolygon.");
});

test("its JSON has APIGen's fields, and reads back the same", async () => {
  const json = jsonModel(drawing);
  const { functions } = JSON.parse(json);
  const facts = (param) => [param.type, param.name, param.const, param.pointer, param.reference];
  assert.equal([functions[0].name, functions[0].returnType, functions[0].tableIndex], ["Clear", "void", 5]);
  assert.equal(functions[0].params.map(facts), [["Color", "color", true, false, true]]);
  assert.equal(functions[3].params.slice(0, 2).map(facts), [
    ["Point", "points", true, true, false],
    ["std::size_t", "count", false, false, false],
  ]);
  assert.equal([functions[6].returnType, functions[6].pointer], ["char", true]);
  assert.is(jsonModel(await parseInputs([{ file: "drawing.json", text: json }])), json);
});

const ACCEPTED = [
  ["namespace t { enum class Slot { Game_Walk }; } API_FUNCTION(Game_Walk) void Walk();", "Walk()"],
  [
    "struct P { int x; }; @ void Run(P a={}, const P &b = { {1}, }, P c = P{2}, int n = 3);",
    "Run(a: P, b: P, c: P, n: i32 = 3)",
  ],
  ["@ void Run(void);", "Run()"],
  ["@; inline int Run() { return 1; }", "Run() -> i32"],
  ["@ GAME_API const char *Run(int unsigned a, long long b, signed char c);", "Run(a: u32, b: i64, c: i8) -> string?"],
  ['@ extern "C" void Run(bool _on = true, unsigned mask = -1);', "Run(on: bool = true, mask: u32 = 4294967295)"],
  ['constexpr int N = 4; @ void Run(int n = N * 2, const char *s = "a\\n");', 'Run(n: i32 = 8, s: string = "a\\n")'],
  ["typedef struct World *WorldRef; @ void Run(WorldRef world = nullptr);", "Run(world: World?)"],
  ["struct Ship { float x; }; @ Ship *Run(Ship *leader);", "Run(leader: Ship) -> Ship?"],
  ["@ void Run(float *samples, int count);", "Run(samples: list<f32>) -> list<f32>"],
  ["struct V; @ void Run(V &v); struct V { int x; };", "Run(v: V?) -> V"],
  ["class Game { public: struct In { int x; }; @ static void Run(In in); };", "Run(in: In)"],
  ["namespace a::b { enum E { X }; } using namespace a; @ b::E Run(::a::b::E e = a::b::X);", "Run(e: E = X) -> E"],
  [
    "@ void Run(const char *text, int size, const char *key, size_t key_len);",
    "Run(text: string, size: i32, key: string)",
  ],
  ["#if 0\n@ int Run(...);\n#elif 2 > 1\nAPI_FUNCTION(APITable_Game_Run) void Run();\n#endif", "Run()"],
  ['const char *s = "// \\" API_FUNCTION(X)"; int broken(((;\n;\n@ void Run();', "Run()"],
];

for (const [text, expected] of ACCEPTED) {
  test(`reads ${text}`, async () => assert.is(outline(await read(text))[0], `0 fn game.${expected}`));
}

/** The line is that of the case's own text. */
const REFUSED = [
  ["@\nvoid Run(const char *format,\n ...);", 3, /variadic/],
  ["union U { int a; float b; };\n@ void Run(U u);", 2, /untagged union/],
  ["struct E { int kind;\n union { int a; float b; }; };\n@ void Run(const E &e);", 2, /untagged union/],
  ["typedef union { int a; } U; struct E { U u; };\n@ void Run(E *e);", 1, /untagged union/],
  ["@ void Run(\nvoid (*done)(int));", 2, /function pointer/],
  ["typedef void (*Done)(void);\n@ void Run(Done done);", 1, /function pointer/],
  ["@ void Run(void *user);", 1, /raw pointer/],
  ["@ void Run(const void *samples, int sample_count);", 1, /raw pointer/],
  ["@ unsigned char *Run(int *size);", 1, /unknown length/],
  ["@ void Run(char **names);", 1, /pointer to a pointer/],
  ["@ void Run(char *buffer, size_t size);", 1, /buffer to write text into/],
  ["@ void Run(const float *matrix);", 1, /unknown length/],
  ["struct M {\n float m[16]; };\n@ void Run(M m);", 2, /array/],
  ["struct N { N *next; };\n@ void Run(N n);", 1, /address/],
  ["class C { int hidden; };\n@ void Run(C c);", 2, /not plain data/],
  ["@ void Run(std::map<int, int> m);", 1, /cannot cross/],
  ["@ void Run(const Color &c);", 1, /Color is not declared/],
  ["struct S {\n@ void Run(); };", 2, /method/],
  ["@ template <class T> void Run(T t);", 1, /No function/],
  ["@ int counter;", 1, /No function/],
  ["\nAPI_FUNCTION(APITable_Game_Rnu) void Run();", 2, /Did you mean "APITable_Game_Run"/],
  [`@ void Run();\n${MARK} void Walk();`, 2, /Slot 0 belongs to/],
  ["enum { A_B_C = sizeof(int) };\nAPI_FUNCTION(A_B_C) void Run();", 1, /cannot be worked out/],
  [`${"namespace a {".repeat(500)} @ void Run(); ${"}".repeat(500)}`, 1, /nested/],
];

for (const [text, line, expected] of REFUSED) {
  test(`refuses ${text.slice(0, 70)}`, async () => {
    const { problems, message } = await refusal(() => read(text));
    assert.ok(
      problems.some((one) => one.line === line + 1 && expected.test(one.message + one.hint)),
      message,
    );
  });
}

const APIGEN = JSON.stringify({
  functions: [
    {
      name: "Fill",
      returnType: "int",
      tableIndex: 3,
      params: [{ type: "Color", name: "color", const: true, reference: true }],
    },
    { name: "Secret", returnType: "void", tableIndex: 4, params: [], private: true },
  ],
});

test("APIGen's own JSON is read, with types from the IDL or as handles", async () => {
  const file = { file: "Canvas.json", text: APIGEN };
  const alone = ["3 fn canvas.Fill(color: Color) -> i32", "interface canvas version 1"];
  assert.equal(outline(await parseInputs([file])), [...alone, "handle Color"]);
  const types = { file: "types.idl", text: "struct Color { r: u8 }" };
  assert.equal(outline(await parseInputs([file, types])), [...alone, "struct Color(r: u8)"]);
});

test("JSON that is damaged, newer, or not a spec gets its line", async () => {
  for (const [text, line, expected] of [
    ['{\n"version": 1,\n}', 3, /not JSON/],
    ['{\n"version": 2 }', 2, /reads version 1/],
    ['{ "name": "a package" }', 1, /no "functions"/],
    ['{ "functions": [\n{ "name": "f();", "tableIndex": 0 }] }', 2, /C\+\+ name/],
  ]) {
    const [problem] = (await refusal(() => parseInputs([{ file: "a.json", text }]))).problems;
    assert.is(problem.line, line);
    assert.match(problem.message, expected);
  }
});

test.run();
