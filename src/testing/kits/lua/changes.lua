-- What the body of each `describe` has changed. busted runs a test before the bodies that come after it. Here they
-- all run as the file loads, so a test begins by taking their changes back.
local host = ...
local globals, package = host.base, host.package

--- A body can reach large data. What is nearest to it is looked at first.
local MAX_FIELDS = 20000

local changes = {}
--- Oldest first: { table or function, key or number of the upvalue, value before }.
local log = {}

local function fields_of(object, limit)
  local fields, count = {}, 0
  if type(object) == "function" then
    -- The kit's own variables are no part of a test's state.
    if string.byte(debug.getinfo(object, "S").source) ~= string.byte("@") then return nil end
    count = debug.getinfo(object, "u").nups
    for index = 1, count do
      fields[index] = select(2, debug.getupvalue(object, index))
    end
    return fields, count
  end
  for key, value in next, object do
    fields[key], count = value, count + 1
    if count > limit then return nil end
  end
  return fields, count
end

--- Copies of the roots and of what they reach, each as { object, fields, count }.
local function copy_from(roots, is_deep)
  local copies, seen, left = {}, {}, MAX_FIELDS
  for _, object in ipairs(roots) do
    local fields, count
    if not seen[object] then fields, count = fields_of(object, left) end
    seen[object] = true
    if fields then
      copies[#copies + 1], left = { object, fields, count }, left - count
      for _, value in next, is_deep and fields or {} do
        if not seen[value] and (type(value) == "table" or type(value) == "function") then roots[#roots + 1] = value end
      end
    end
  end
  return copies
end

--- Visits what differs from a copy, with its value then and now.
local function each_change(copies, visit)
  local function compare(object, key, before, now)
    if not rawequal(before, now) then visit(object, key, before, now) end
  end
  for _, copy in ipairs(copies) do
    local object, fields, count = table.unpack(copy)
    if type(object) == "function" then
      for index = 1, count do
        compare(object, index, fields[index], select(2, debug.getupvalue(object, index)))
      end
    else
      for key, now in next, object do
        if fields[key] == nil then visit(object, key, nil, now) end
      end
      for key, before in next, fields do
        compare(object, key, before, rawget(object, key))
      end
    end
  end
end

local function set(object, key, value)
  if type(object) == "function" then debug.setupvalue(object, key, value) else rawset(object, key, value) end
end

--- Call it before a body runs, and its result after.
function changes.watch(body)
  local copies = copy_from({ body, globals, package.loaded }, true)
  return function()
    each_change(copies, function(object, key, before) log[#log + 1] = { object, key, before } end)
  end
end

--- For `insulate`. Its result puts the globals and the loaded modules back as they are now.
function changes.insulate()
  local copies = copy_from({ globals, package.loaded })
  return function()
    each_change(copies, function(object, key, before, now)
      log[#log + 1] = { object, key, now }
      set(object, key, before)
    end)
  end
end

function changes.mark()
  return #log
end

function changes.undo_since(mark)
  for index = #log, mark + 1, -1 do
    set(table.unpack(log[index], 1, 3))
  end
end

return changes
