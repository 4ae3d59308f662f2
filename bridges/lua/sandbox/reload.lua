-- Compiles the game's files, notes what each one defines, and pairs that with its next version.
local host = ...
local globals, getinfo, getlocal = host.base, host.debug.getinfo, host.debug.getlocal
local error, load, next, setmetatable, type = error, load, next, setmetatable, type
local collectgarbage = host.collectgarbage
local _ENV = nil

--- A file's locals can only be read while it runs, so each file begins with a variable whose
--- `__close` reads them. It gets that through `_ENV`, and its lines keep their numbers.
local PROLOGUE = "local __trestle_file <close> = _ENV; _ENV = _ENV.globals; "
--- Bounds on the search for functions inside module-level tables, which may be large data.
local MAX_FIELDS_EACH, MAX_FIELDS = 2000, 100000
local WEAK_VALUES = { __mode = "v" }

--- A unit is one version of one file: { file, chunk, export, keys, values }. A key is a local's name,
--- "#", and how many earlier locals have that name.
local function read_locals(unit)
  if (getinfo(3, "f") or unit).func ~= unit.chunk then return end
  local counts = {}
  for index = 2, 256 do
    local name, value = getlocal(3, index)
    if name == nil or name == "(temporary)" then break end
    local key = name .. "#" .. (counts[name] or 0)
    counts[name] = (counts[name] or 0) + 1
    unit.keys[#unit.keys + 1], unit.values[key] = key, value
  end
end

local function compile(file, source)
  local name, unit = "@" .. file, { file = file, keys = {}, values = {} }
  if host.without_const then
    local plain = host.without_const(source)
    -- Only the text as it was written can be refused for setting a constant.
    if plain ~= source and host.uncounted(load, source, name, "t") then source = plain end
  end
  local environment = file == host.script and host.test_globals or globals
  local guard = setmetatable({ globals = environment }, {
    __close = function() read_locals(unit) end,
    __metatable = false,
  })
  local chunk, problem = load(PROLOGUE .. source, name, "t", guard)
  -- This gives Lua's own words for a syntax error, and serves a file that needs all 200 locals.
  if not chunk then chunk, problem = load(source, name, "t", environment) end
  if not chunk then error(problem, 0) end
  unit.chunk = chunk
  return unit
end

function host.compile_file(file)
  local source = host.read_source(file)
  return compile(file, source), source
end

function host.compile(file, source)
  return compile(file, source).chunk
end

--- Its code serves for every holder: a closure whose one upvalue is some variable of the game.
function host.holder()
  return host
end

--- Gives the functions and tables that these units define, each under all of its names.
local function find_definitions(units, with_globals)
  local definitions, queue, paths = setmetatable({}, WEAK_VALUES), {}, {}
  local state, originals, budget, searched = host.get_state(), host.originals, MAX_FIELDS, 0

  local function define(path, value)
    if value == state or originals[value] then return end
    definitions[path] = value
    if type(value) == "table" and not paths[value] then
      paths[value], queue[#queue + 1] = path, value
    end
  end

  local function is_definition(value)
    return type(value) == "function" or type(value) == "table"
  end

  local function search_tables()
    while searched < #queue and budget > 0 do
      searched = searched + 1
      local owner, left = queue[searched], MAX_FIELDS_EACH
      local path, original = paths[owner], originals[owner]
      for key, value in next, owner do
        if type(key) == "string" and is_definition(value) and not (original and original[key] == value) then
          define(path .. "." .. key, value)
        end
        left, budget = left - 1, budget - 1
        if left == 0 then break end
      end
    end
  end

  -- A module ends before the file that requires it, so its tables get their paths from the module itself.
  for _, unit in next, units do
    if is_definition(unit.export) then define(unit.file .. ":return", unit.export) end
    for _, key in next, unit.keys do
      if is_definition(unit.values[key]) then define(unit.file .. ":" .. key, unit.values[key]) end
    end
    search_tables()
  end
  if with_globals then
    paths[globals], queue[#queue + 1], budget = "_G", globals, MAX_FIELDS
    search_tables()
  end
  return definitions
end

--- With `local action = jump`, `jump` has two names, and an edit may give one of them to another
--- function. The successor with the fewest names is the one that kept its own.
local function find_successors(old_definitions, definitions)
  local name_counts, successors, chosen_paths = {}, {}, {}
  for _, value in next, definitions do
    name_counts[value] = (name_counts[value] or 0) + 1
  end
  for path, old in next, old_definitions do
    local new, rival = definitions[path], successors[old]
    if type(new) == type(old) and not name_counts[old] then
      local lead = rival and name_counts[rival] - name_counts[new]
      if not rival or lead > 0 or (lead == 0 and path < chosen_paths[old]) then
        successors[old], chosen_paths[old] = new, path
      end
    end
  end
  return successors
end

local current_units, current_definitions = {}, setmetatable({}, WEAK_VALUES)
host.units = current_units

local function repoint(units, definitions)
  local old_chunks, new_chunks, values = {}, {}, {}
  for _, unit in next, units do
    local old = current_units[unit.file]
    if old then old_chunks[old.chunk] = true end
    new_chunks[unit.chunk] = true
    for key, value in next, unit.values do
      values[unit.file .. ":" .. key] = value
    end
  end
  if not next(old_chunks) then return end
  local successors = find_successors(current_definitions, definitions)
  collectgarbage()
  host.repoint(old_chunks, new_chunks, values, successors)
end

--- These units have run to their end, and take the place of their earlier versions. A module that
--- the script itself runs a second time is not joined to the first, just as in plain Lua.
local function adopt(units, is_top_level)
  local definitions = find_definitions(units, is_top_level)
  if is_top_level then repoint(units, definitions) end
  for path, value in next, definitions do
    current_definitions[path] = value
  end
  for _, unit in next, units do
    current_units[unit.file], unit.export = unit, nil
    -- From here on the values only serve `evaluate`, and must not keep anything large alive.
    for key, value in next, setmetatable(unit.values, WEAK_VALUES) do
      if type(value) == "string" and #value > 1000 then unit.values[key] = nil end
    end
  end
end

function host.adopt(units, is_top_level)
  if not host.keep_file then host.uncounted(adopt, units, is_top_level) end
end
