-- `testing.assert_equal` and `assert_near`, for all that cannot cross to the engine as plain data.
local host = ...
local failures, values = require("failures"), require("values")
local testing = host.built_in["engine.testing"]
local engine_equal, engine_near = testing.assert_equal, testing.assert_near

local DEFAULT_TOLERANCE = 1e-6
--- Well within the engine's own bound. It also ends a cycle.
local MAX_DEPTH = 32

local function is_plain(value, depth)
  local kind = type(value)
  if kind ~= "table" then return kind ~= "function" and kind ~= "userdata" and kind ~= "thread" end
  if depth > MAX_DEPTH or debug.getmetatable(value) then return false end
  local names, items, last = 0, 0, 0
  for key, item in next, value do
    if type(key) == "string" and utf8.len(key) then
      names = names + 1
    elseif math.type(key) == "integer" and key > 0 then
      items, last = items + 1, math.max(last, key)
    else
      return false
    end
    if not is_plain(item, depth + 1) then return false end
  end
  return items == 0 or (names == 0 and (last == items or host.is_marked_list(value)))
end

--- `setmetatable({}, { __index = Class })` gives each instance a metatable of its own.
local function are_alike(a, b)
  if rawequal(a, b) then return true end
  for key, item in next, a do
    if not rawequal(item, rawget(b, key)) then return false end
  end
  for key in next, b do
    if rawget(a, key) == nil then return false end
  end
  return next(a) ~= nil
end

local function are_near(a, b, tolerance)
  -- As floats, since the difference of two integers can wrap around.
  return a == b or (a ~= a and b ~= b) or (tolerance > 0 and math.abs(a + 0.0 - b) <= tolerance)
end

local difference

local function field_difference(expected, actual, tolerance, met)
  for key, item in next, expected do
    local found = difference(item, rawget(actual, key), tolerance, met)
    if found then
      found[#found + 1] = key
      return found
    end
  end
  for key, item in next, actual do
    if rawget(expected, key) == nil then return { key, actual = item } end
  end
end

--- It gives what `values.difference` gives.
function difference(expected, actual, tolerance, met)
  local here = { expected = expected, actual = actual }
  if type(expected) == "number" and type(actual) == "number" then
    here.within = tolerance > 0 and tolerance
    return not are_near(expected, actual, tolerance) and here or nil
  end
  if type(expected) ~= "table" or type(actual) ~= "table" then return expected ~= actual and here or nil end
  if rawequal(expected, actual) or values.meet(met, expected, actual) then return nil end

  -- An `__eq` may be written for its own class alone, and raise for anything else.
  local ok, is_equal = pcall(function() return actual == expected end)
  if ok and is_equal then return nil end
  local found = field_difference(expected, actual, tolerance, met)
  local wanted, got = debug.getmetatable(expected), debug.getmetatable(actual)
  if found or not (wanted and got) then return found end
  if not are_alike(wanted, got) then
    here.reason = "their metatables differ"
  elseif rawget(wanted, "__eq") and tolerance == 0 then
    here.reason = ok and "__eq says they differ" or "__eq raised: " .. tostring(is_equal)
  end
  return here.reason and here
end

local function compare(name, actual, expected, tolerance, message)
  local found = difference(expected, actual, tolerance, {})
  if not found then return end
  local text = require("show").difference(expected, actual, found)
  failures.raise("testing." .. name .. ": " .. (message and message .. ": " or "") .. text)
end

local comparisons = {}

function comparisons.assert_equal(...)
  local actual, expected = ...
  if is_plain(actual, 0) and is_plain(expected, 0) then return engine_equal(...) end
  engine_equal(0, 0, select(3, ...)) -- checks the other arguments
  compare("assert_equal", actual, expected, 0, (select(3, ...)))
end

function comparisons.assert_near(...)
  local actual, expected, tolerance, message = ...
  if is_plain(actual, 0) and is_plain(expected, 0) then return engine_near(...) end
  engine_near(0, 0, select(3, ...)) -- checks the other arguments
  compare("assert_near", actual, expected, tolerance or DEFAULT_TOLERANCE, message)
end

return comparisons
