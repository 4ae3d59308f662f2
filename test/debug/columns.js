// What differs between the languages in conformance.test.js. Each has the same program in fixtures/hooks/.
import { fixture, lineOf } from "../support/watched.js";

const COLUMNS = [
  {
    name: "lua",
    ending: ".lua",
    comment: "--",
    sumName: "sum",
    firstIndex: 1,
    /** The name of the field for the key "name". */
    key: "name",
    text: '"a\\nb"',
    message: (text) => text,
    statements: "local more = 5; result = result + more",
    endless: ["(function() while true do end end)()", "while true do pcall(function() while true do end end) end"],
    wait: "engine.timers.wait(1)",
    broken: "x = 1\nlocal = = 1",
  },
  {
    name: "python",
    ending: ".py",
    comment: "#",
    sumName: "add_up",
    firstIndex: 0,
    key: "'name'",
    text: "'a\\nb'",
    message: (text) => `ValueError: ${text}`,
    statements: "more = 5\nresult += more",
    endless: [
      "sum(__import__('itertools').count())",
      "engine.print_log('')\nwhile True:\n  try:\n    while True: pass\n  except BaseException: pass",
    ],
    wait: "await engine.timers.wait(1)",
    broken: "x = 1\ndef = = 1",
  },
  {
    name: "javascript",
    ending: ".js",
    comment: "//",
    sumName: "sum",
    firstIndex: 0,
    key: "name",
    text: '"a\\nb"',
    message: (text) => `Error: ${text}`,
    statements: "const more = 5; result += more",
    endless: ["for (;;);", "for (;;) try { for (;;); } catch {}", "/(a+)+b/.test('a'.repeat(60))"],
    wait: "await engine.timers.wait(1)",
    broken: "let x = 1;\nlet = = 1;",
    hasNoFinalizers: true,
  },
];

/** LANGUAGES=lua,python narrows a run. */
export const columns = COLUMNS.filter(({ name }) => process.env.LANGUAGES?.includes(name) ?? true).map((column) => {
  const [main, part] = ["main", "part"].map((name) => name + column.ending);
  const files = { [main]: fixture(`hooks/${main}`), [part]: fixture(`hooks/${part}`) };
  return { ...column, main, part, files, at: (mark, file = main) => lineOf(files[file], mark) };
});
