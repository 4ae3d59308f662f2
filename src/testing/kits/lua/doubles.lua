-- luassert's spies, stubs and mocks.
local failures, match, values = require("failures"), require("matchers"), require("values")

local doubles, spy, stub, mock = {}, {}, {}, {}
local Spy = {}
--- The spies made since the first snapshot.
local made

function spy.is_spy(value)
  return rawequal(debug.getmetatable(value), Spy)
end

local function deep_copy(value, copies)
  if type(value) ~= "table" or spy.is_spy(value) or match.is_matcher(value) then return value end
  if copies[value] then return copies[value] end
  local copy = {}
  copies[value] = copy
  for key, item in next, value do
    copy[key] = deep_copy(item, copies)
  end
  return debug.setmetatable(copy, debug.getmetatable(value))
end

--- `vals` are the values as they were then. `refs` are the values themselves, for `match.is_ref`.
local function record(...)
  local refs = table.pack(...)
  return { refs = refs, vals = deep_copy(refs, {}) }
end

local function fits(call, wanted)
  if call.vals.n ~= wanted.n then return false end
  for index = 1, wanted.n do
    local pattern = wanted[index]
    if match.is_matcher(pattern) then
      if not pattern((match.is_ref_matcher(pattern) and call.refs or call.vals)[index]) then return false end
    elseif values.difference(call.vals[index], pattern) then
      return false
    end
  end
  return true
end

--- The values of the last record that fits.
function doubles.find(records, wanted)
  for index = #records, 1, -1 do
    if fits(records[index], wanted) then return records[index].vals end
  end
end

local function note_results(self, ...)
  table.insert(self.returnvals, record(...))
  return ...
end

function Spy:__call(...)
  table.insert(self.calls, record(...))
  return note_results(self, self.callback(...))
end

function Spy.__tostring()
  return "<spy>"
end

local methods = {}

function methods:clear()
  self.calls, self.returnvals = {}, {}
  return self
end

function methods:revert()
  if self.target_table and not self.reverted then self.target_table[self.target_key] = self.original end
  self.reverted = true
  return self.original
end

function methods:called(times)
  return times == #self.calls or (not times and #self.calls > 0), #self.calls
end

function methods:called_with(wanted)
  return doubles.find(self.calls, table.pack(table.unpack(wanted, 1, wanted.n))) ~= nil
end

function methods:returned_with(wanted)
  return doubles.find(self.returnvals, table.pack(table.unpack(wanted, 1, wanted.n))) ~= nil
end

Spy.__index = methods

function spy.new(callback)
  callback = callback or function() end
  if not values.is_callable(callback) then failures.raise("a spy needs a function, not a " .. type(callback)) end
  local new = setmetatable({ calls = {}, returnvals = {}, callback = callback, original = callback }, Spy)
  if made then made[#made + 1] = new end
  return new
end

local function install(new, object, key)
  new.target_table, new.target_key, object[key] = object, key, new
  return new
end

function spy.on(object, key)
  return install(spy.new(object[key]), object, key)
end

local function returning(...)
  local results = table.pack(...)
  return function() return table.unpack(results, 1, results.n) end
end

function stub.new(object, key, ...)
  if object == nil and key == nil then object, key = {}, "" end
  if type(object) ~= "table" or key == nil then failures.raise("stub takes a table and a key") end
  local original, cases = object[key], {}
  if original ~= nil and not values.is_callable(original) then
    failures.raise("only a function or nil can be stubbed, not a " .. type(original))
  end
  local default = select("#", ...) == 1 and values.is_callable(...) and ... or returning(...)
  local new = spy.new(function(...)
    local arguments = table.pack(...)
    for _, case in ipairs(cases) do
      if fits({ vals = arguments, refs = arguments }, case.wanted) then return case.answer(...) end
    end
    return default(...)
  end)

  local function answers(set)
    local function invokes(answer)
      set(answer)
      return new
    end
    return { invokes = invokes, returns = function(...) return invokes(returning(...)) end }
  end
  new.by_default = answers(function(answer) default = answer end)
  new.original, new.returns, new.invokes = original, new.by_default.returns, new.by_default.invokes
  function new.on_call_with(...)
    local wanted = record(...).vals
    return answers(function(answer) cases[#cases + 1] = { wanted = wanted, answer = answer } end)
  end
  return install(new, object, key)
end

--- Visits each field of a table and of the tables in it.
local function each_field(object, visit, seen)
  if type(object) ~= "table" or spy.is_spy(object) or seen[object] then return object end
  seen[object] = true
  for key, value in pairs(object) do
    visit(object, key, value)
    each_field(value, visit, seen)
  end
  return object
end

function mock.new(object, use_stubs, answer)
  if type(object) == "function" then return use_stubs and stub.new(nil, nil, answer) or spy.new(object) end
  return each_field(object, function(owner, key, value)
    if type(value) ~= "function" then return end
    if use_stubs then stub.new(owner, key, answer) else spy.on(owner, key) end
  end, {})
end

for _, action in ipairs({ "clear", "revert" }) do
  mock[action] = function(object)
    if spy.is_spy(object) then return object[action](object) end
    return each_field(object, function(_, _, value)
      if spy.is_spy(value) then value[action](value) end
    end, {})
  end
end

--- `assert:snapshot()`. Its `revert` reverts the spies that were made since.
function doubles.snapshot()
  made = made or {}
  local count = #made
  return {
    revert = function()
      while #made > count do
        table.remove(made):revert()
      end
    end,
  }
end

for name, module in pairs({ spy = spy, stub = stub, mock = mock }) do
  doubles[name] = setmetatable(module, { __call = function(_, ...) return module.new(...) end })
end

return doubles
