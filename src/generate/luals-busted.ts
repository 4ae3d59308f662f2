// Editor types for what a Lua test file has beside the engine: busted's globals, and luassert.
import { fileText, type Lines, NOTICE } from "./code.js";

/** The parameters of the functions of each row, whose names have spaces between them. */
type Signatures = Readonly<Record<string, string>>;

const TYPES = "nil boolean number string table function userdata thread";
const SEARCH = "init?: integer|string, plain?: boolean|string, message?: any";

const VALUE_ASSERTIONS: Signatures = {
  [`true false True False Nil truthy falsy ${TYPES}`]: "value: any, message?: any",
  "same equal equals": "expected: any, actual: any, message?: any",
  near: "expected: number, actual: any, tolerance: number, message?: any",
  "matches match": `pattern: string, actual: any, ${SEARCH}`,
  "error errors": "body: function|table, expected?: any, message?: any",
  "error_matches error_match matches_error match_error": `body: function|table, pattern: string, ${SEARCH}`,
  unique: "list: table, deep?: boolean|string, message?: any",
  returned_arguments: "count: integer, ...: any",
};

const SPY_ASSERTIONS: Signatures = {
  "called_with returned_with": "...: any",
  "called_at_least called_at_most called_more_than called_less_than": "times: integer",
};

const MATCHERS: Signatures = {
  [`true false truthy falsy ${TYPES}`]: "",
  "same equal equals ref": "expected: any",
  near: "expected: number, tolerance: number",
  "matches match": "pattern: string, init?: integer, plain?: boolean",
  unique: "deep?: boolean",
  "any_of all_of none_of": "...: table",
};

const MODIFIERS = "is are has was does not no Not is_not are_not has_no was_not does_not".split(" ");

const GLOBALS: readonly (readonly [names: string, params: string, about: string])[] = [
  ["describe context expose", "name: string, body: fun()", "Groups tests."],
  ["insulate", "name: string, body: fun()", "Groups tests, and keeps their globals and modules from later groups."],
  ["it spec test", "name: string, body: async fun()", "Declares a test, which gets a fresh game."],
  ["pending", "name?: string, body?: function", "Declares a skipped test. Inside a test, it ends that as skipped."],
  ["before_each setup lazy_setup strict_setup", "body: async fun()", "Runs before each test of this group."],
  ["after_each teardown lazy_teardown strict_teardown", "body: async fun()", "Runs after each test of this group."],
  ["finally", "body: async fun()", "Runs when this test ends, even if it fails."],
  ["randomize", "seed?: integer|boolean", "Does nothing, since no test can affect another."],
];

const OBJECTS = `---@class luassert: luassert.Values
---@field spy fun(spy: any, message?: any): luassert.Calls
---@field stub fun(stub: any, message?: any): luassert.Calls
---@field array fun(list: table): luassert.Array
---@field message fun(message: any): luassert
---@field register fun(self: luassert, kind: "assertion"|"matcher"|"modifier", name: string, callback: function, positive?: string, negative?: string)
---@field unregister fun(self: luassert, kind: "assertion"|"matcher"|"modifier", name: string)
---@field snapshot fun(self: luassert): { revert: fun(self: table) }
---@field set_parameter fun(self: luassert, name: string, value: any)
---@field get_parameter fun(self: luassert, name: string): any

---@class luassert.Called
---@field with fun(...: any)
---@field at_least fun(times: integer)
---@field at_most fun(times: integer)
---@field more_than fun(times: integer)
---@field less_than fun(times: integer)
---@overload fun(times?: integer)

---@class luassert.Spy
---@field calls { vals: any[], refs: any[] }[]
---@field returnvals { vals: any[], refs: any[] }[]
---@field clear fun(self: luassert.Spy): luassert.Spy
---@field revert fun(self: luassert.Spy): function?
---@overload fun(...: any): ...

---@class luassert.Answers
---@field returns fun(...: any): luassert.Stub
---@field invokes fun(answer: function): luassert.Stub

---@class luassert.Stub: luassert.Spy, luassert.Answers
---@field by_default luassert.Answers
---@field on_call_with fun(...: any): luassert.Answers
---@overload fun(...: any): ...

---@class luassert.spy
---@field new fun(callback?: function): luassert.Spy
---@field on fun(object: table, key: any): luassert.Spy
---@field is_spy fun(value: any): boolean
---@overload fun(callback?: function): luassert.Spy
spy = {}

---@class luassert.stub
---@field new fun(object?: table, key?: any, ...: any): luassert.Stub
---@overload fun(object?: table, key?: any, ...: any): luassert.Stub
stub = {}

---@class luassert.mock
---@field new fun(object: table, use_stubs?: boolean): any
---@field clear fun(object: table)
---@field revert fun(object: table)
---@overload fun(object: table, use_stubs?: boolean): any
mock = {}

---@class luassert.match: luassert.Matchers
---@field _ table # Stands for any argument.
match = {}

---@type luassert
assert = nil`;

export function bustedTypes(): string {
  return fileText(
    [`-- ${NOTICE}`, "---@meta _"],
    ...GLOBALS.flatMap(([names, params, about]) =>
      names.split(" ").map((name) => [`---${about}`, `---@type fun(${params})`, `${name} = nil`]),
    ),
    chain("Values", typed(VALUE_ASSERTIONS, "...")),
    chain("Calls", [...typed(SPY_ASSERTIONS), ["called", "luassert.Called"], ["returned", "{ with: fun(...: any) }"]]),
    chain("Array", typed({ holes: "length?: integer" }, "integer?")),
    chain("Matchers", typed(MATCHERS, "table")),
    OBJECTS,
  );
}

type Member = [name: string, type: string];

function typed(signatures: Signatures, result?: string): Member[] {
  return Object.entries(signatures).flatMap(([names, params]) =>
    names.split(" ").map((name): Member => [name, `fun(${params})${result ? `: ${result}` : ""}`]),
  );
}

/** A modifier can be joined to the next word by a dot or by an underscore. */
function chain(name: string, members: readonly Member[]): Lines {
  const joined = MODIFIERS.filter((word) => word !== "Not").flatMap((modifier) =>
    members.filter(([word]) => !/^[A-Z]/.test(word)).map(([word, type]): Member => [`${modifier}_${word}`, type]),
  );
  const all = [...MODIFIERS.map((word): Member => [word, `luassert.${name}`]), ...members, ...joined];
  return [`---@class luassert.${name}`, all.map(([word, type]) => `---@field ${word} ${type}`)];
}
