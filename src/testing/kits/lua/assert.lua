-- The `assert` of a test file: Lua's own when it is called, and luassert's when it is indexed.
local chains, failures, values = require("chains"), require("failures"), require("values")
local doubles = require("doubles")
local lua_assert, registry = assert, chains.registry

for name, check in pairs(require("assertions")) do
  registry.assertion[name] = { check = check }
end
for name, check in pairs(require("call_assertions")) do
  registry.assertion[name] = { check = check }
end

local function set_subject(state, arguments)
  state.payload = arguments[1]
  if arguments[2] ~= nil then state.failure_message = arguments[2] end
end
registry.modifier.spy = { callback = set_subject }
registry.modifier.stub = { callback = set_subject }
registry.modifier.array = { callback = set_subject }
registry.modifier.message = { callback = function(state, arguments) state.failure_message = arguments[1] end }

local luassert = {}

function luassert.register(_, kind, name, callback, positive, negative)
  if not registry[kind] or type(name) ~= "string" or not values.is_callable(callback) then
    failures.refuse('assert:register takes "assertion", "matcher" or "modifier", a name and a function')
  end
  registry[kind][string.lower(name)] = { callback = callback, positive = positive, negative = negative }
end

function luassert.unregister(_, kind, name)
  registry[kind][string.lower(name)] = nil
end

function luassert.format(_, arguments)
  for index = 1, arguments.n or #arguments do
    if not (arguments.nofmt or {})[index] then arguments[index] = require("show").value(arguments[index]) end
  end
  return arguments
end

luassert.snapshot = doubles.snapshot

-- Errors already point at the test's line, and tables are shown in full, so these change nothing.
local parameters = {}
function luassert.level(_, level) return level end
function luassert.set_parameter(_, name, value) parameters[name] = value end
function luassert.get_parameter(_, name) return parameters[name] end

for _, name in ipairs({ "add_formatter", "remove_formatter", "add_spy", "get_level", "state" }) do
  luassert[name] = function() failures.refuse("assert:" .. name .. " is not supported by trestle test") end
end

--- Gives what a built-in assertion gives: whether it holds, a function that says why not, and its results.
local function run_registered(entry, state, arguments)
  local holds, results = entry.callback(state, arguments, 1)
  return holds, function(show)
    local key = state.mod and entry.positive or not state.mod and entry.negative
    local given = show.list(arguments)
    return key and require("say")(key, luassert:format(arguments)) or "failed for " .. given
  end, results
end

local function finish(entry, state, arguments, text)
  local given = table.move(arguments, 1, arguments.n, 1, { n = arguments.n })
  local holds, explain, results
  if entry.check then
    holds, explain, results = entry.check(state, arguments, text)
  else
    holds, explain, results = run_registered(entry, state, arguments)
  end
  if (not holds) == state.mod then
    local show, message = require("show"), state.failure_message
    local heading = message == nil and text or values.text_of(message) or show.value(message)
    failures.raise(heading .. ": " .. explain(show, state.mod and "" or "not "))
  end
  results = results or given
  return table.unpack(results, 1, results.n or #results)
end

return setmetatable(luassert, {
  __call = function(_, ...)
    if ... then return ... end
    -- Called through `pcall`, Lua's own gives its message no place, and that can then be the caller's.
    error(select(2, pcall(lua_assert, ...)), 2)
  end,
  __index = chains.starter("assertion", "assert", finish),
})
