-- Values as text, for errors that are not strings and for code typed at a prompt.
local host = ...
local globals, get_metatable, getupvalue, setupvalue = host.base, debug.getmetatable, debug.getupvalue, debug.setupvalue
local format, gsub, match = string.format, string.gsub, string.match
local concat, pack, sort, number_type = table.concat, table.pack, table.sort, math.type

local MAX_DEPTH, MAX_FIELDS = 3, 50

local function has_own_text(value)
  local metatable = get_metatable(value)
  return metatable ~= nil and rawget(metatable, "__tostring") ~= nil
end

local function show(value, depth)
  if type(value) == "string" then return (gsub(format("%q", value), "\\\n", "\\n")) end
  if type(value) ~= "table" or has_own_text(value) then return tostring(value) end
  if next(value) == nil then return "{}" end
  if depth == MAX_DEPTH then return "{...}" end

  local length, parts, fields, is_cut = rawlen(value), {}, {}, false
  for index = 1, length < MAX_FIELDS and length or MAX_FIELDS do
    parts[index] = show(rawget(value, index), depth + 1)
  end
  for key, item in next, value do
    if number_type(key) ~= "integer" or key < 1 or key > length then
      is_cut = #parts + #fields >= MAX_FIELDS
      if is_cut then break end
      local name = type(key) == "string" and match(key, "^[%a_][%w_]*$") or "[" .. show(key, depth + 1) .. "]"
      fields[#fields + 1] = name .. " = " .. show(item, depth + 1)
    end
  end
  sort(fields)
  for index = 1, #fields do
    parts[#parts + 1] = fields[index]
  end
  if is_cut or length > MAX_FIELDS then parts[#parts + 1] = "..." end
  return "{ " .. concat(parts, ", ") .. " }"
end

local function describe(problem)
  local ok, text = pcall(show, problem, 0)
  if ok and has_own_text(problem) then return text end
  return "the script raised " .. (ok and text or "a " .. type(problem))
end

--- Finds the script's last module-level local of this name. Gives a closure that has captured it and the upvalue's
--- index, or else a table and a key. Without such a local, those are the global's.
local function find_variable(name)
  if host.find_cell then
    local holder = host.find_cell(name)
    return holder or globals, holder and 1 or name
  end
  local unit = host.units[host.script]
  for index = #unit.keys, 1, -1 do
    local key = unit.keys[index]
    if match(key, "^(.*)#") == name then
      local holder, upvalue = host.find_holder(unit.chunk, key)
      return holder or unit.values, upvalue or key
    end
  end
  return globals, name
end

local scope = setmetatable({}, {
  __metatable = false,
  __index = function(_, name)
    local holder, key = find_variable(name)
    if type(holder) == "table" then return holder[key] end
    local _, value = getupvalue(holder, key)
    return value
  end,
  __newindex = function(_, name, value)
    local holder, key = find_variable(name)
    if type(holder) == "table" then holder[key] = value else setupvalue(holder, key, value) end
  end,
})

local function evaluate(code)
  local chunk, problem = load("return " .. code, "=prompt", "t", scope)
  if not chunk then chunk, problem = load(code, "=prompt", "t", scope) end
  if not chunk then error(problem, 0) end
  local results = pack(chunk())
  for index = 1, results.n do
    results[index] = show(results[index], 0)
  end
  return concat(results, ", ")
end

return { describe = describe, evaluate = evaluate }
