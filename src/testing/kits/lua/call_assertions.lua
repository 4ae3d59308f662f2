-- luassert's assertions on a spy, in the form that assertions.lua describes.
local doubles, failures = require("doubles"), require("failures")

local SHOWN_CALLS = 5

local assertions = {}

local function spy_of(state, text)
  if doubles.spy.is_spy(state.payload) then return state.payload end
  failures.refuse(text .. " needs a spy or a stub in assert.spy(…), and got " .. require("show").value(state.payload))
end

local function counting(relation, holds)
  return function(state, arguments, text)
    local count, wanted = #spy_of(state, text).calls, arguments[1]
    local is_any = not wanted and relation == ""
    if not is_any and type(wanted) ~= "number" then failures.refuse(text .. " takes a number of calls") end
    return is_any and count > 0 or not is_any and holds(count, wanted), function(_, no)
      if is_any then return "expected " .. (no == "" and "a call" or "no call") .. ", got " .. count end
      return "expected " .. no .. relation .. wanted .. (wanted == 1 and " call" or " calls") .. ", got " .. count
    end
  end
end

assertions.called = counting("", function(count, wanted) return count == wanted end)
assertions.called_at_least = counting("at least ", function(count, wanted) return count >= wanted end)
assertions.called_at_most = counting("at most ", function(count, wanted) return count <= wanted end)
assertions.called_more_than = counting("more than ", function(count, wanted) return count > wanted end)
assertions.called_less_than = counting("less than ", function(count, wanted) return count < wanted end)

local function searching(field, relation)
  return function(state, arguments, text)
    local records = spy_of(state, text)[field]
    local found = doubles.find(records, arguments)
    return found, function(show, no)
      local wanted = relation .. show.list(arguments)
      if no ~= "" then return "expected no call " .. wanted .. ", got " .. show.list(found) end
      local lines = { "expected a call " .. wanted .. ", got" .. (records[1] and ":" or " none") }
      if #records > SHOWN_CALLS then lines[2] = #records - SHOWN_CALLS .. " earlier, and then" end
      for index = math.max(#records - SHOWN_CALLS + 1, 1), #records do
        lines[#lines + 1] = show.list(records[index].vals)
      end
      return table.concat(lines, "\n  ")
    end
  end
end

assertions.called_with = searching("calls", "with ")
assertions.returned_with = searching("returnvals", "that returned ")

return assertions
