-- The globals of a test file: the script's real ones, and busted's names behind them. No module sees those.
local host = ...
local blocks = require("blocks")
local globals, lua_assert = host.base, assert

return function(busted)
  local is_own = {}
  setmetatable(host.test_globals, {
    __index = function(_, name)
      local offered = busted[name]
      if offered == nil then return globals[name] end
      local value = rawget(globals, name)
      if is_own[name] then return value end
      -- In a file of busted's style, a module's global named `test` or `setup` must not swallow a test.
      if value == nil or rawequal(value, lua_assert) or blocks.are_used then return offered end
      return value
    end,
    __newindex = function(_, name, value)
      is_own[name], globals[name] = true, value
    end,
    __pairs = function() return pairs(globals) end,
  })
end
