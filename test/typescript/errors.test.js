// The lines of errors in TypeScript, what is refused, and how tsconfig.json is found.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { writeFiles } from "../support/folders.js";
import { emptyGame, failureOf } from "../support/game.js";

const config = (compilerOptions, more) => JSON.stringify({ compilerOptions, ...more });
const game = await emptyGame({
  "legacy/tsconfig.json": config({ experimentalDecorators: true, useDefineForClassFields: false }),
  "verbatim/tsconfig.json": config({ verbatimModuleSyntax: true }),
  "types.ts": "export interface Ship {}",
  "declared.d.ts": "export interface Only {}",
  "plain.js": "export const a = 1;",
});
let count = 0;

function load(source, folder = ".") {
  const file = `${folder}/case${count++}.ts`;
  writeFiles(game.root, { [file]: source });
  return game.host.load(file);
}

/** Each `at(n)` is written on line n, and logs that with the line of its caller. */
const PROBE = `function at(line: number): any {
  console.log(line, Number(new Error().stack!.split("\\n")[1].match(/:(\\d+):/)![1]));
  return () => {};
}`;
const LINES = {
  "types, comments and chains": `interface A {
      a: 1;
    }
    /* two
       lines */ at(@);
    const text = \`one
      \${at(@)}
      three\`, more = [
      at(@) as A,

      at(@),
    ];
    [1]
      .map(() =>
        at(@))
      .map((): {
        a: 1
      } => at(@));
    if (!text)
      at(0);
    else
      at(@);
    (() => { return <
      number[]
    >[at(@)]; })();`,
  "enums and namespaces": `enum E {
      A,
      B = at(@).length,
    }
    namespace N.M {
      export const a = 1,
        b = at(@);
      export function f() {
        at(@);
      }
    }
    N.M.f();`,
  "parameter properties and accessors": `class A {
      x = at(@);
      accessor y = at(@);
      constructor(
        public a = at(@),
        public b = 1, public c = 1, public d = 1, public e = 1, public f = 1, public g = 1, public h = 1,
      ) {
        at(@);
      }
    }
    new A();`,
  using: `function f() {
      using a = (at(@), null);
      at(@);
    }
    f();`,
};
const DECORATED = `const mark = (...all: any[]): any => () => {};
    @mark()
    class A {
      x = at(@);
      early() { at(@); }
      @mark(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, \`a
        b
        c
        d
        e\`)
      late() {
        at(@);
      }
      static z = at(@);
    }
    new A().early(), new A().late(), at(@);`;

for (const [name, source, folder] of [
  ...Object.entries(LINES),
  ["decorators", DECORATED],
  ["legacy", DECORATED, "legacy"],
]) {
  test(`code keeps its lines: ${name}`, async () => {
    const lines = source.split("\n").map((line, index) => line.replace("(@)", `(${index + 1})`));
    await load(`${lines.join("\n")}\n${PROBE}`, folder);
    const expected = [...lines.join().matchAll(/\bat\(([1-9]\d*)\)/g)].map(([, line]) => `${line} ${line}`);
    assert.equal([...new Set(game.step())].sort(), expected.sort());
  });
}

test("a template that the compiler moves keeps its text", async () => {
  await load(`class A {\n  m() {}\n  text = \`a\\\nb\n\${1}\\n\`;\n}\nconsole.log(new A().text);`, "legacy");
  assert.equal(game.step(), ["ab\n1\n"]);
});

/** Each fault is on the second line. */
const FAULTS = [
  ["\nconst x: = 1;", "SyntaxError: Type expected"],
  ["let a: 1;\nlet a;", "SyntaxError: Identifier 'a' has already been declared"],
  ['\nimport a = require("./plain.js"); a;', 'CommonJS, and a TypeScript file is an ES module. Write "import a from'],
  ["\nexport = 1;", 'Write "export default"'],
  ["class A {\nm(@d a) {} }", 'not valid here. It is with "experimentalDecorators": true'],
  ["\n@d function f() {}", /A decorator is not valid here\.$/],
  ["{\nusing a = 1 as any; }", "TypeError: Object expected"],
  ['\nexport { Options } from "./plain.js";', 'plain.js has no export "Options"'],
  [`\nx = ${"async (".repeat(40)}1${")".repeat(40)};`, "is nested too deeply"],
  [`\nx = ${"(".repeat(50_000)}`, "is nested too deeply"],
];
for (const [source, message] of FAULTS) {
  test(`refused with its line: ${source.slice(0, 40).replace("\n", " ")}`, async () => {
    const error = await failureOf(() => load(source));
    assert.match(error.message, message);
    assert.equal(
      error.frames.map(({ line }) => line),
      [2],
    );
  });
}

test("an interrupted compiler leaves nothing behind for the next file", async () => {
  // The parser notes the places where it found no arrow function.
  await failureOf(() => load(`let x = (a); ${"(".repeat(50_000)}`));
  await load("let x = (a) => a; console.log(x(1));");
  assert.equal(game.step(), ["1"]);
});

test("an import that is only a type may use `require`, lack `type` where tsc asks for that, or have no code", async () => {
  await load('import a = require("./none"); let b: a.B; console.log(1);');
  await load('import { Ship } from "../types"; let a: Ship; console.log(2);', "verbatim");
  await load('import { type Only } from "../declared"; let a: Only; console.log(3);', "verbatim");
  assert.equal(game.step(), ["1", "2", "3"]);
});

test("what tsc complains of runs, if it is JavaScript", async () => {
  await load("class A { #b: string = 1; static b(a?: A) { return a?.#b; } } console.log(A.b(new A()), A.b());");
  assert.equal(game.step(), ["1 undefined"]);
});

test("an ending may be in capitals", async () => {
  writeFiles(game.root, { "MAIN.TS": 'import "./INDEX.MTS";', "INDEX.MTS": "console.log(1 as 1);" });
  await game.host.load("MAIN.TS");
  assert.equal(game.step(), ["1"]);
});

const HAS_FIELD = 'class A { x: 1; } console.log("x" in new A());';
const OLD = config({ target: "es2020" });
const SETTINGS = {
  "with comments": [{ "tsconfig.json": `// old\n${OLD.replace("}", ",}")}` }, "false"],
  "the nearest": [{ "tsconfig.json": OLD, "src/tsconfig.json": "{}" }, "true"],
  extended: [{ "tsconfig.json": config({}, { extends: "./base" }), "base.json": OLD }, "false"],
  "from a package": [
    { "tsconfig.json": config({}, { extends: "old" }), "node_modules/old/tsconfig.json": OLD },
    "false",
  ],
  "referred to": [
    {
      "tsconfig.json": config({}, { files: [], references: [{ path: "tools.json" }, { path: "app.json" }] }),
      "tools.json": config({}, { include: ["vite.config.ts"] }),
      "app.json": config({ target: "es2020" }, { include: ["src"] }),
    },
    "false",
  ],
  "with settings of a later tsc": [{ "tsconfig.json": config({ target: "es2099", novel: true }) }, "true"],
  "outside the game": [{ "tsconfig.json": config({}, { extends: "../../base.json" }) }, "true", "base.json"],
  broken: [{ "tsconfig.json": "{ oops" }, "true", "expected"],
  "of the wrong type": [{ "tsconfig.json": config({ useDefineForClassFields: "no" }) }, "true", "type boolean"],
};
for (const [name, [files, hasField, warning]] of Object.entries(SETTINGS)) {
  test(`tsconfig.json: ${name}`, async () => {
    const folder = `settings${count}`;
    writeFiles(`${game.root}/${folder}`, files);
    await load(HAS_FIELD, `${folder}/src`);
    const log = game.step();
    assert.is(log.pop(), hasField);
    assert.is(log.length, warning ? 1 : 0, log.join());
    if (warning) assert.match(log[0], new RegExp(`^Not all of ${folder}/tsconfig.json is followed: .*${warning}`));
  });
}

test.after(() => game.host.dispose());
test.run();
