-- luassert's assertions on values. Each takes the chain's state, its arguments and its text. It gives whether it holds,
-- a function that says why the test fails, and perhaps results. That function's `no` is "not " in a negated chain.
local failures, values = require("failures"), require("values")

local assertions = {}

local function need(arguments, count, text)
  if arguments.n >= count then return end
  local wanted = count > 1 and count .. " arguments" or "an argument"
  failures.refuse(text .. " needs " .. wanted .. ", and got " .. arguments.n)
end

local function take_message(state, message)
  if message ~= nil then state.failure_message = message end
end

--- A value of the wrong type fails a negated chain too.
local function wrong_type(text, position, wanted, value)
  failures.raise(text .. ": argument " .. position .. " must be " .. wanted .. ", not " .. require("show").value(value))
end

local function of_one_value(wanted, holds, needed)
  return function(state, arguments, text)
    need(arguments, needed or 0, text)
    take_message(state, arguments[2])
    local value = arguments[1]
    return holds(value), function(show, no) return "expected " .. no .. wanted .. ", got " .. show.value(value) end
  end
end

assertions["true"] = of_one_value("true", function(value) return value == true end)
assertions["false"] = of_one_value("false", function(value) return value == false end)
assertions.truthy = of_one_value("a truthy value", function(value) return value end, 1)
assertions.falsy = of_one_value("a falsy value", function(value) return not value end, 1)
for _, kind in ipairs({ "nil", "boolean", "number", "string", "table", "function", "userdata", "thread" }) do
  local wanted = kind == "nil" and kind or "a " .. kind
  assertions[kind] = of_one_value(wanted, function(value) return type(value) == kind end)
end

local function of_two_values(holds)
  return function(state, arguments, text)
    need(arguments, 2, text)
    take_message(state, arguments[3])
    local expected, actual = arguments[1], arguments[2]
    return holds(expected, actual), function(show, no)
      if no ~= "" then return "expected anything but " .. show.value(expected) .. ", got " .. show.value(actual) end
      local found = values.difference(expected, actual, true)
      local reason = "they are two tables. assert.same compares what they hold"
      return show.difference(expected, actual, found or { expected = expected, actual = actual, reason = reason })
    end
  end
end

assertions.same = of_two_values(values.is_same)
assertions.equal = of_two_values(function(expected, actual) return expected == actual end)
assertions.equals = assertions.equal

function assertions.near(state, arguments, text)
  need(arguments, 3, text)
  take_message(state, arguments[4])
  local function number(position)
    return tonumber(arguments[position]) or wrong_type(text, position, "a number", arguments[position])
  end
  local expected, actual, tolerance = number(1), number(2), number(3)
  return actual >= expected - tolerance and actual <= expected + tolerance, function(show, no)
    return "expected " .. no .. show.value(expected) .. " ± " .. tolerance .. ", got " .. show.value(actual)
  end
end

function assertions.unique(state, arguments, text)
  local list, deep, message = arguments[1], arguments[2], arguments[3]
  if type(deep) ~= "boolean" and deep ~= nil then deep, message = message == true, deep end
  if type(list) ~= "table" then wrong_type(text, 1, "a table", list) end
  take_message(state, message)
  local holds, repeated = values.is_unique(list, deep)
  return holds, function(show)
    return (holds and "nothing" or show.value(repeated)) .. " is repeated in " .. show.value(list)
  end
end

function assertions.holes(state, arguments, text)
  local list, length = state.payload, arguments[1]
  if type(list) ~= "table" then failures.refuse(text .. " must follow assert.array(list), with a table") end
  if length == nil then
    length = 0
    for key in pairs(list) do
      if math.type(key) == "integer" then length = math.max(length, key) end
    end
  end
  local hole = 1
  while hole <= length and list[hole] ~= nil do
    hole = hole + 1
  end
  hole = hole <= length and hole or nil
  return hole, function(show)
    return "found " .. (hole and "a hole at " .. hole or "no hole") .. " in " .. show.value(list)
  end, { hole }
end

function assertions.returned_arguments(_, arguments)
  local count = arguments.n - 1
  return tostring(arguments[1]) == tostring(count), function(show, no)
    return "expected " .. no .. show.value(arguments[1]) .. " values, got " .. count
  end
end

--- After a pattern and its subject come `init` and `plain`, with the message anywhere among them.
local function searcher(state, arguments, pattern, text)
  local rest = table.pack(table.unpack(arguments, 3, arguments.n))
  for index = 1, rest.n do
    if rest[index] and rest[index] ~= true and not tonumber(rest[index]) then
      take_message(state, rest[index])
      table.move(rest, index + 1, rest.n + 1, index)
      break
    end
  end
  local init, plain = rest[1], rest[2]
  if init ~= nil and not tonumber(init) then wrong_type(text, 3, "a number", init) end
  return function(subject)
    if plain then return { string.find(subject, pattern, init, true) and pattern } end
    return { string.match(subject, pattern, init) }
  end
end

function assertions.matches(state, arguments, text)
  need(arguments, 2, text)
  local pattern, subject = arguments[1], values.text_of(arguments[2])
  if type(pattern) ~= "string" then wrong_type(text, 1, "a string", pattern) end
  if not subject then wrong_type(text, 2, "a string", arguments[2]) end
  local captures = searcher(state, arguments, pattern, text)(subject)
  return captures[1], function(show, no)
    return "expected " .. show.value(subject) .. " " .. no .. "to match " .. show.value(pattern)
  end, captures
end
assertions.match = assertions.matches

--- Gives whether the function raised, and what, without the place that Lua puts first.
local function raised_by(body, text)
  if not values.is_callable(body) then wrong_type(text, 1, "a function", body) end
  local ok, raised = pcall(body)
  if type(raised) == "string" then raised = string.gsub(raised, "^.-:%d+: ", "", 1) end
  return not ok, raised
end

local function explain_error(has_raised, raised, relation, expected)
  return function(show, no)
    local wanted = no == "" and "an error" or "no error"
    if expected ~= nil then wanted = wanted .. relation .. show.value(expected) end
    return "expected " .. wanted .. ", got " .. (has_raised and show.value(raised) or "none")
  end
end

function assertions.error(state, arguments, text)
  local has_raised, raised = raised_by(arguments[1], text)
  local expected, holds = arguments[2], has_raised
  take_message(state, arguments[3])
  if has_raised and expected ~= nil then
    if type(expected) == "string" and type(raised) ~= "number" then raised = values.text_of(raised) or raised end
    holds = values.is_same(expected, type(expected) == "number" and tonumber(raised) or raised)
  end
  arguments[1] = raised
  return holds, explain_error(has_raised, raised, " equal to ", expected), arguments
end
assertions.errors = assertions.error

function assertions.error_matches(state, arguments, text)
  need(arguments, 2, text)
  local pattern = arguments[2]
  if pattern ~= nil and type(pattern) ~= "string" then wrong_type(text, 2, "a string", pattern) end
  local search = searcher(state, arguments, pattern, text)
  local has_raised, raised = raised_by(arguments[1], text)
  local explain = explain_error(has_raised, raised, " that matches ", pattern)
  if not has_raised then return false, explain, { raised } end
  if pattern == nil then
    if raised ~= nil then wrong_type(text, 2, "a string", pattern) end
    return true, explain, {}
  end
  local subject = type(raised) == "boolean" and tostring(raised) or values.text_of(raised)
  local captures = subject and search(subject) or {}
  arguments[1] = subject or raised
  return captures[1], explain, captures[1] and captures or arguments
end
for _, name in ipairs({ "error_match", "matches_error", "match_error" }) do
  assertions[name] = assertions.error_matches
end

return assertions
