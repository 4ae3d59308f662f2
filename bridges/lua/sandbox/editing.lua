-- What a reload that changes only the edit has to do in Lua itself. reload/editor.ts is the other half.
local host = ...
local get_metatable, setupvalue, pack = debug.getmetatable, debug.setupvalue, table.pack

local MAX_CLASSES = 50

local editing = {}

function editing.collect()
  host.collectgarbage()
end

--- Runs one statement, and puts its results in the variables of these holders.
function editing.run_part(file, part, ...)
  host.begin_defaults(true)
  local results = pack(part(host.arguments_of(file)))
  for index = 1, select("#", ...) do
    setupvalue((select(index, ...)), 1, results[index])
  end
end
host.statement_runner = editing.run_part

--- Follows metatables and their `__index`, as a look-up of a method would.
local function is_instance(object, is_class)
  if rawget(object, "__index") ~= nil then return false end
  for _ = 1, MAX_CLASSES do
    local metatable = get_metatable(object)
    if not metatable then return false end
    object = rawget(metatable, "__index")
    if is_class(metatable) then return true end
    if type(object) ~= "table" then return false end
    if is_class(object) then return true end
  end
  return false
end

--- A class is known by its variable, or by its constructor where a library has put that in a table of its own.
function editing.add_field(candidates, constructors, find_class, method, name, make)
  local _, class = pcall(find_class)
  local is_constructor, is_complete = {}, true
  for _, constructor in next, constructors do
    is_constructor[constructor] = true
  end
  local function is_class(each)
    return each == class or is_constructor[rawget(each, method) or false]
  end
  for index = 1, #candidates do
    local object = candidates[index]
    if rawget(object, name) == nil and not is_class(object) and is_instance(object, is_class) then
      local ok, value = pcall(make, object)
      if ok and value ~= nil then rawset(object, name, value) else is_complete = false end
    end
  end
  return is_complete
end

return editing
