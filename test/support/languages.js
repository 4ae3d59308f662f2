// Writes the same small program in each language, so that one test serves all three.
// Every statement, a function definition too, is one line: a test can tell where an error must point.

const camel = (name) => name.replace(/_([a-z\d])/g, (_, letter) => letter.toUpperCase());

/** A number that must be written as a float. */
export class Float {
  constructor(value) {
    this.value = value;
  }
}

/** Source text where a value is expected. */
export class Code {
  constructor(text) {
    this.text = text;
  }
}

/** A map whose keys are a struct's fields, which each language spells its own way. */
export class Struct {
  constructor(fields) {
    this.fields = fields;
  }
}

const hexBytes = (bytes) => [...bytes].map((byte) => `\\x${byte.toString(16).padStart(2, "0")}`).join("");

function language(syntax) {
  const self = {
    ...syntax,
    /** `call("timers.after", "1", "tick")` */
    call: (path, ...args) => `engine.${path.split(".").map(syntax.spell).join(".")}(${args.join(", ")})`,
    method: (object, name, ...args) => `${object}${syntax.colon}${syntax.spell(name)}(${args.join(", ")})`,
    prop: (object, name) => `${object}.${syntax.spell(name)}`,
    key: (object, key) => `${object}["${key}"]`,
    log: (expression) => self.call("print_log", syntax.text(expression)),
    say: (message) => self.call("print_log", self.literal(message)),
    /** Line 1 is the import, so the first statement is on line 2. */
    script: (...lines) => [syntax.header, ...lines.flat()].join("\n"),
    literal(value) {
      if (value instanceof Code) return value.text;
      if (value === null) return syntax.absent;
      if (typeof value === "boolean") return syntax.booleans[Number(value)];
      if (typeof value === "string") return syntax.string(value);
      if (typeof value === "bigint") return syntax.bigint(value);
      if (value instanceof Float)
        return Number.isInteger(value.value) && Math.abs(value.value) < 1e21
          ? `${value.value}.0`
          : self.literal(value.value);
      if (typeof value === "number") {
        if (Object.is(value, -0)) return "-0.0";
        return Number.isFinite(value) ? String(value) : syntax.notFinite[String(value)];
      }
      if (value instanceof Uint8Array) return syntax.bytes(value);
      if (Array.isArray(value)) return syntax.list(value.map(self.literal));
      const [entries, spell] = value instanceof Struct ? [value.fields, syntax.spell] : [value, (key) => key];
      return syntax.map(Object.entries(entries).map(([key, item]) => [syntax.string(spell(key)), self.literal(item)]));
    },
  };
  return self;
}

export const lua = language({
  name: "Lua",
  ending: ".lua",
  header: 'local engine = require("engine")',
  spell: (name) => name,
  colon: ":",
  absent: "nil",
  booleans: ["false", "true"],
  notFinite: { NaN: "(0/0)", Infinity: "math.huge", "-Infinity": "-math.huge" },
  string: (text) =>
    `"${[...text].map((c) => (/[\w ]/.test(c) ? c : `\\u{${c.codePointAt(0).toString(16)}}`)).join("")}"`,
  bigint: (value) => (value >= 2n ** 64n ? `${value}.0` : `0x${BigInt.asUintN(64, value).toString(16)}`),
  bytes: (bytes) => `"${hexBytes(bytes)}"`,
  list: (items) =>
    items.length > 0 && !items.includes("nil") ? `{${items.join(", ")}}` : `engine.list({${items.join(", ")}})`,
  map: (entries) => `{${entries.map(([key, item]) => `[${key}] = ${item}`).join(", ")}}`,
  text: (expression) => `tostring(${expression})`,
  let: (name, expression) => `local ${name} = ${expression}`,
  def: (name, params, ...body) => `local function ${name}(${params}) ${body.join("; ")} end`,
  asyncDef: (name, params, ...body) => `local function ${name}(${params}) ${body.join("; ")} end`,
  /** A function that does `body` for ever, with waits in it. */
  asyncLoop: (name, ...body) => `local function ${name}() while true do ${body.join("; ")} end end`,
  await: (expression) => expression,
  lambda: (params, expression) => `function(${params}) return ${expression} end`,
  raise: (message) => `error("${message}")`,
  same: (a, b) => `${a} == ${b}`,
  isA: (handle, type) => `${handle}:is_a("${type}")`,
  not: (expression) => `not ${expression}`,
  repeat: (count, ...body) => `for _ = 1, ${count} do ${body.join("; ")} end`,
  typeOf: (expression) => `(math.type(${expression}) or type(${expression}))`,
  /** Defines `attempt(fn)`, which gives the message of what `fn` raises, or "no error". */
  attempt: 'local function attempt(fn) local ok, e = pcall(fn); return ok and "no error" or tostring(e) end',
  hang: "local function hang() while true do end end",
  hoard:
    'local function hoard() local t = {}; for i = 1, 1e6 do t[i] = string.rep(string.rep("x", 1e3), 1e3) .. i end end',
  importFrom: (module, name) => `local ${name} = require("${module}").${name}`,
  module: (name, value) => `return { ${name} = function() return ${value} end }`,
  syntaxError: "local = = 1",
});

export const python = language({
  name: "Python",
  ending: ".py",
  header: "import engine",
  spell: (name) => name,
  colon: ".",
  absent: "None",
  booleans: ["False", "True"],
  notFinite: { NaN: 'float("nan")', Infinity: 'float("inf")', "-Infinity": 'float("-inf")' },
  string: (text) => JSON.stringify(text),
  bigint: String,
  bytes: (bytes) => `b"${hexBytes(bytes)}"`,
  list: (items) => `[${items.join(", ")}]`,
  map: (entries) => `{${entries.map(([key, item]) => `${key}: ${item}`).join(", ")}}`,
  text: (expression) => `str(${expression}).replace("True", "true").replace("False", "false")`,
  let: (name, expression) => `${name} = ${expression}`,
  def: (name, params, ...body) => `def ${name}(${params}): ${body.join("; ") || "pass"}`,
  asyncDef: (name, params, ...body) => `async def ${name}(${params}): ${body.join("; ")}`,
  asyncLoop: (name, ...body) => `async def ${name}():\n  while True: ${body.join("; ")}`,
  await: (expression) => `await ${expression}`,
  lambda: (params, expression) => `lambda ${params}: ${expression}`,
  raise: (message) => `raise Exception("${message}")`,
  same: (a, b) => `${a} is ${b}`,
  isA: (handle, type) => `isinstance(${handle}, engine.${type})`,
  not: (expression) => `not ${expression}`,
  repeat: (count, ...body) => `for _ in range(${count}): ${body.join("; ")}`,
  typeOf: (expression) => `type(${expression}).__name__`,
  attempt: 'def attempt(fn):\n  try: fn(); return "no error"\n  except Exception as e: return str(e)',
  hang: "def hang():\n  while True: pass",
  hoard: "def hoard(): return [bytes(1_000_000) + b'x' for _ in range(1_000_000)]",
  importFrom: (module, name) => `from ${module} import ${name}`,
  module: (name, value) => `def ${name}(): return ${value}`,
  syntaxError: "def = = 1",
});

export const javascript = language({
  name: "JavaScript",
  ending: ".js",
  header: 'import * as engine from "engine";',
  spell: camel,
  colon: ".",
  absent: "null",
  booleans: ["false", "true"],
  notFinite: { NaN: "NaN", Infinity: "Infinity", "-Infinity": "-Infinity" },
  string: (text) => JSON.stringify(text),
  bigint: (value) => `${value}n`,
  bytes: (bytes) => `Uint8Array.of(${bytes.join(", ")})`,
  list: (items) => `[${items.join(", ")}]`,
  map: (entries) => `({${entries.map(([key, item]) => `[${key}]: ${item}`).join(", ")}})`,
  text: (expression) => `String(${expression})`,
  let: (name, expression) => `const ${name} = ${expression};`,
  def: (name, params, ...body) => `function ${name}(${params}) { ${body.join("; ")} }`,
  asyncDef: (name, params, ...body) => `async function ${name}(${params}) { ${body.join("; ")} }`,
  asyncLoop: (name, ...body) => `async function ${name}() { for (;;) { ${body.join("; ")} } }`,
  await: (expression) => `await ${expression}`,
  lambda: (params, expression) => `(${params}) => ${expression}`,
  raise: (message) => `throw new Error("${message}")`,
  same: (a, b) => `${a} === ${b}`,
  isA: (handle, type) => `${handle} instanceof engine.${type}`,
  not: (expression) => `!${expression}`,
  repeat: (count, ...body) => `for (let i = 0; i < ${count}; i++) { ${body.join("; ")} }`,
  typeOf: (expression) => `((v) => v === null ? "null" : v.constructor.name)(${expression})`,
  attempt: 'function attempt(fn) { try { fn(); return "no error"; } catch (e) { return e.message; } }',
  hang: "function hang() { for (;;); }",
  hoard: "function hoard() { const all = []; for (;;) all.push(new Uint8Array(1e6)); }",
  importFrom: (module, name) => `import { ${name} } from "./${module}.js";`,
  module: (name, value) => `export function ${name}() { return ${value}; }`,
  syntaxError: "const = = 1;",
});

export const typescript = { ...javascript, name: "TypeScript", ending: ".ts" };

/** LANGUAGES=lua,python narrows a run. */
export const languages = [lua, python, javascript].filter(
  ({ name }) => process.env.LANGUAGES?.includes(name.toLowerCase()) ?? true,
);
export const pairs = languages.flatMap((caller) => languages.map((callee) => [caller, callee]));
