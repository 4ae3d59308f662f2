-- What luassert asks of a value: whether it can be called, has a text, or is the same as another.
local values = {}

function values.metamethod(value, name)
  local metatable = debug.getmetatable(value)
  return metatable and rawget(metatable, name)
end

function values.is_callable(value)
  return type(value) == "function" or values.metamethod(value, "__call") ~= nil
end

--- The text of a string, a number, or an object with `__tostring`.
function values.text_of(value)
  local kind = type(value)
  if kind == "string" or kind == "number" or values.metamethod(value, "__tostring") then return tostring(value) end
end

--- Notes that two tables are being compared, and gives whether they were already. That ends a cycle.
function values.meet(met, a, b)
  met[a] = met[a] or {}
  local again = met[a][b]
  met[a][b] = true
  return again
end

local function difference(expected, actual, ignore_eq, met)
  if type(expected) ~= "table" or type(actual) ~= "table" then
    return expected ~= actual and { expected = expected, actual = actual } or nil
  end
  local metatable = debug.getmetatable(expected)
  if not ignore_eq and metatable and rawequal(metatable, debug.getmetatable(actual)) and metatable.__eq then
    return expected ~= actual and { expected = expected, actual = actual, reason = "__eq says they differ" } or nil
  end
  if rawequal(expected, actual) or values.meet(met, expected, actual) then return nil end
  for key, item in next, expected do
    local found = difference(item, actual[key], false, met)
    if found then
      found[#found + 1] = key
      return found
    end
  end
  for key, item in next, actual do
    if expected[key] == nil then return { key, actual = item } end
  end
end

--- By the rules of `assert.same`: `__index` counts, and so does a shared `__eq`, except that `ignore_eq` leaves out
--- that of the outermost tables. It gives nil, or { expected, actual, reason } with the keys to there, innermost first.
function values.difference(expected, actual, ignore_eq)
  return difference(expected, actual, ignore_eq, {})
end

function values.is_same(a, b)
  return not difference(a, b, true, {})
end

function values.is_unique(list, deep)
  local earlier = {}
  for _, item in pairs(list) do
    for _, other in ipairs(earlier) do
      if item == other or (deep and values.is_same(item, other)) then return false, item end
    end
    earlier[#earlier + 1] = item
  end
  return true
end

return values
