// What the reload section edits: a script of 500 lines, and a large library for it to load.

const RULES = 71;
const range = (count, each) => Array.from({ length: count }, (_, index) => each(index));

const braces = (type) => ({
  head: (speed) => `import * as engine from "engine";\nconst SPEED = ${speed};\nconst hero = { x: 0, speed: SPEED };\n`,
  rule: (i, offset) => `function rule${i}(x${type}, y${type})${type} {
  const unit = { x: x * ${i}, y: y + ${offset}, name: "unit ${i}" };
  if (unit.x > unit.y) {
    return unit.x - unit.y;
  }
  return unit.name.length;
}\n`,
  tail: `engine.onStart(() => engine.timers.every(1, () => rule1(1, 2)));
engine.onUpdate(() => { hero.x += rule2(3, 4); });
engine.services.provide("answer", () => [rule2(5000, 0), hero.speed]);\n`,
  useLibrary: `import * as library from "./library/index.js";\nlibrary.f1([], Math.abs);\n`,
  // As lodash-es has it: 640 small modules of one function, which import each other.
  library: () => ({
    "library/index.js": range(640, (m) => `export { default as f${m} } from "./m${m}.js";\n`).join(""),
    ...Object.fromEntries(
      range(640, (m) => [
        `library/m${m}.js`,
        `${m > 0 ? `import base from "./m${m >> 1}.js";` : "const base = Math.abs;"}
const TAG = "[object M${m}]";
const hasOwn = Object.prototype.hasOwnProperty;
/**${"\n * Such a library has more lines of comment than of code.".repeat(12)}
 */
function f${m}(list, each) {
  const result = [];
  for (let index = 0; index < list.length; index++) {
    if (hasOwn.call(list, index) && String(list[index]) !== TAG) result.push(each(base(list[index]), index));
  }
  return result.filter((item) => item !== undefined);
}
export default f${m};\n`,
      ]),
    ),
  }),
});

const pythonFunction = (i) => `def walk${i}(graph, source=None, weight="weight", limit=${i}):
    """${"Such a library has more lines of docstring than of code.\n    ".repeat(14)}"""
    seen = {node: index for index, node in enumerate(graph) if node != source}
    total = 0
    for node, edges in graph.items():
        for other, data in edges.items():
            if other in seen and data.get(weight, 1) < limit:
                total += data.get(weight, 1)
            elif other == source:
                raise ValueError(f"{node} leads back to {source} in walk ${i}")
    return sorted(seen, key=lambda node: (seen[node], total))\n\n\n`;

const luaFunction = (i) => `function M.walk${i}(list, each)
  local result = {}
  for index, item in ipairs(list) do
    if item ~= TAG then result[#result + 1] = each(item, index + ${i}) end
  end
  return result
end\n`;

const SOURCES = {
  ".lua": {
    head: (speed) =>
      `local engine = require("engine")\nlocal SPEED = ${speed}\nlocal hero = { x = 0, speed = SPEED }\n`,
    rule: (i, offset) => `local function rule${i}(x, y)
  local unit = { x = x * ${i}, y = y + ${offset}, name = "unit ${i}" }
  if unit.x > unit.y then
    return unit.x - unit.y
  end
  return #unit.name
end\n`,
    tail: `engine.on_start(function() engine.timers.every(1, function() rule1(1, 2) end) end)
engine.on_update(function() hero.x = hero.x + rule2(3, 4) end)
engine.services.provide("answer", function() return { rule2(5000, 0), hero.speed } end)\n`,
    useLibrary: `local library = require("library")\nlibrary.m1.walk0({}, print)\n`,
    library: () => ({
      "library/init.lua": `return {\n${range(640, (m) => `  m${m} = require("library.m${m}"),\n`).join("")}}\n`,
      ...Object.fromEntries(
        range(640, (m) => [
          `library/m${m}.lua`,
          `local M, TAG = {}, "m${m}"\n${range(2, luaFunction).join("")}return M\n`,
        ]),
      ),
    }),
  },
  ".py": {
    head: (speed) => `import engine\nSPEED = ${speed}\nhero = {"x": 0, "speed": SPEED}\n`,
    rule: (i, offset) => `def rule${i}(x, y):
    unit = {"x": x * ${i}, "y": y + ${offset}, "name": "unit ${i}"}
    if unit["x"] > unit["y"]:
        return unit["x"] - unit["y"]
    return len(unit["name"])

\n`,
    tail: `engine.on_start(lambda: engine.timers.every(1, lambda: rule1(1, 2)))
engine.on_update(lambda dt: hero.update(x=hero["x"] + rule2(3, 4)))
engine.services.provide("answer", lambda _: [rule2(5000, 0), hero["speed"]])\n`,
    useLibrary: "import library\nlibrary.walk1({})\n",
    // As networkx has it: 290 modules, with some 2,000 functions and a few hundred classes.
    library: () => ({
      "library/__init__.py": range(290, (m) => `from library.m${m} import *\n`).join(""),
      ...Object.fromEntries(
        range(290, (m) => [
          `library/m${m}.py`,
          `${range(7, (i) => pythonFunction(m * 7 + i)).join("")}class View${m}:
    def __init__(self, graph):
        self.graph = graph

    def __iter__(self):
        return iter(walk${m * 7}(self.graph))\n`,
        ]),
      ),
    }),
  },
  ".js": braces(""),
  // A TypeScript game's libraries come as JavaScript.
  ".ts": braces(": number"),
};

/** `offset` is in the body of one function, and `speed` is a value of the top level. */
export function scriptFor(ending, { offset, speed }, usesLibrary) {
  const { useLibrary, head, rule, tail } = SOURCES[ending];
  const rules = range(RULES, (i) => rule(i, i === 2 ? offset : 0));
  return [usesLibrary ? useLibrary : "", head(speed), ...rules, tail].join("");
}

/** What that script's service "answer" gives. */
export const answerFor = ({ offset, speed }) => [10_000 - offset, speed];

export const libraryFor = (ending) => SOURCES[ending].library();
