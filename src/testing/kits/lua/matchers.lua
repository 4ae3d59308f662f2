-- luassert's `match`: stand-ins for the arguments in `called_with`, `returned_with` and `on_call_with`.
local chains, failures, values = require("chains"), require("failures"), require("values")
local registered = chains.registry.matcher

local Matcher = {}

function Matcher:__call(value)
  return self.callback(value) == self.mod
end

function Matcher:__tostring()
  return self.text .. (self.arguments and require("show").list(self.arguments) or "")
end

local match = { _ = setmetatable({ text = "match._", mod = true, callback = function() return true end }, Matcher) }

function match.is_matcher(value)
  return rawequal(debug.getmetatable(value), Matcher)
end

function match.is_ref_matcher(value)
  return match.is_matcher(value) and value.is_ref == true
end

--- `holds` takes the value and then the matcher's own arguments, which `accepts` checks first.
local function define(name, holds, wanted, accepts)
  registered[name] = {
    callback = function(_, arguments)
      if accepts and not accepts(arguments) then failures.refuse("the matcher " .. name .. " takes " .. wanted) end
      return function(value) return not not holds(value, table.unpack(arguments, 1, arguments.n)) end
    end,
  }
end

define("true", function(value) return value == true end)
define("false", function(value) return value == false end)
define("truthy", function(value) return value end)
define("falsy", function(value) return not value end)
define("unique", values.is_unique)
for _, kind in ipairs({ "nil", "boolean", "number", "string", "table", "function", "userdata", "thread" }) do
  define(kind, function(value) return type(value) == kind end)
end

local function has_one(arguments) return arguments.n > 0 end
local function is_equal(value, expected) return value == expected end
define("same", values.is_same, "a value", has_one)
define("equal", is_equal, "a value", has_one)
registered.equals = registered.equal

local OBJECTS = { table = true, ["function"] = true, thread = true, userdata = true }
define("ref", is_equal, "an object", function(arguments) return OBJECTS[type(arguments[1])] end)

define("near", function(value, expected, tolerance)
  value = tonumber(value)
  return value and value >= expected - tolerance and value <= expected + tolerance
end, "a number and a tolerance", function(arguments) return tonumber(arguments[1]) and tonumber(arguments[2]) end)

define("matches", function(value, pattern, init, plain)
  local text = values.text_of(value)
  return text and string.find(text, pattern, init, plain)
end, "a pattern, and then the place to start", function(arguments)
  return type(arguments[1]) == "string" and (arguments[2] == nil or tonumber(arguments[2]))
end)
registered.match = registered.matches

local function are_matchers(arguments)
  for index = 1, math.max(arguments.n, 1) do
    if not match.is_matcher(arguments[index]) then return false end
  end
  return true
end

local function any_gives(answer, value, ...)
  for _, matcher in ipairs({ ... }) do
    if matcher(value) == answer then return true end
  end
end

define("any_of", function(...) return any_gives(true, ...) end, "matchers", are_matchers)
define("none_of", function(...) return not any_gives(true, ...) end, "matchers", are_matchers)
define("all_of", function(...) return not any_gives(false, ...) end, "matchers", are_matchers)

local function finish(entry, state, arguments, text)
  local matcher = { text = text, mod = state.mod, arguments = arguments, is_ref = entry == registered.ref }
  matcher.callback = entry.callback(state, arguments, 1)
  return setmetatable(matcher, Matcher)
end

return setmetatable(match, { __index = chains.starter("matcher", "match", finish) })
