-- `require` and `package`, on the game's folder; and running the script's top level.
local host = ...
local globals, string, concat = host.base, host.string, host.table.concat
local gmatch, gsub, match = string.gmatch, string.gsub, string.match
local next, rawset, setmetatable, type = next, rawset, setmetatable, type
local running, status = host.coroutine.running, host.coroutine.status
local built_in, expect, raise = host.built_in, host.expect, host.raise
local fallbacks, files_read = host.fallbacks, host.files_read
local _ENV = nil

local package = { config = "/\n;\n?\n!\n-\n", path = "?.lua;?/init.lua", cpath = "" }
local loaded, preload
--- What each file returned. Two names may lead to one file, which still runs once.
local exports
--- The file that a name led to, by the folder that asked.
local resolved
--- The coroutine that is running each file.
local in_progress
--- While the top level runs: the files that have run to their end.
local finished
--- Modules that a callback was first to require, in order: { name, file }. A reload runs them too.
local late_modules = {}
--- The name by which each file was required.
local names = {}

local function folder_of(file)
  return match(file, "^.*/") or ""
end

--- Gives the first file that one of the path's templates names; or nil, and what was tried.
local function search(name, path, folders)
  local tried, seen = {}, {}
  for index = 1, #folders do
    for template in gmatch(path, "[^;]+") do
      local candidate = folders[index] .. gsub(template, "%?", { ["?"] = name })
      if not seen[candidate] then
        seen[candidate] = true
        local found, file = host.find_file(candidate)
        if found then return file, folders[index] end
        tried[#tried + 1] = file == "" and "no file '" .. candidate .. "'" or file
      end
    end
  end
  return nil, concat(tried, "\n\t")
end

function package.searchpath(name, path)
  expect("searchpath", 1, name, "string")
  expect("searchpath", 2, path, "string")
  local file, tried = search(gsub(name, "%.", "/"), path, { "" })
  if file then return file end
  return nil, tried
end

local function run_file(file, name)
  if in_progress[file] and status(in_progress[file]) ~= "dead" then
    raise("module '" .. (name or file) .. "' requires itself, directly or through others. "
      .. "Require it inside the function that needs it.")
  end
  local unit, source = host.compile_file(file)
  in_progress[file], names[file] = running(), name
  if host.enter_file then host.enter_file(unit.chunk) end
  -- A `pcall` here would lose the stack of an error.
  local _ <close> = setmetatable({}, { __close = function()
    in_progress[file] = nil
    if host.leave_file then host.leave_file(unit.chunk) end
  end })
  if name then
    unit.export = unit.chunk(name, file)
  elseif host.run_test_file then
    host.run_test_file(unit, source)
  else
    unit.chunk()
  end
  local export = unit.export
  if host.keep_file then
    unit.values["<return>"] = export
    host.keep_file(file, unit.chunk, unit.values, source)
  end
  if finished then finished[#finished + 1] = unit else host.adopt({ unit }) end
  return export
end

local function load_file(file, name)
  local known = exports[file]
  -- A script may clear an entry of package.loaded to have the module run again.
  if known and (not known.name or loaded[known.name] ~= nil) then return known.value end
  local value
  if finished then value = run_file(file, name) else value = host.as_top_level(run_file, file, name) end
  if value == nil then value = loaded[name] end
  if value == nil then value = true end
  exports[file] = { value = value }
  if not finished and not late_modules[file] then
    late_modules[file], late_modules[#late_modules + 1] = true, { name = name, file = file }
  end
  return value
end

local function search_preload(name)
  return preload[name] or "no field package.preload['" .. name .. "']", ":preload:"
end

--- Files that only the modules beside them can reach by that name. They stay out of package.loaded.
local is_private = {}

local function load_found(name, file)
  local value = load_file(file, name)
  if not is_private[file] then exports[file].name = name end
  return value
end

local function search_files(name)
  if type(package.path) ~= "string" then raise("'package.path' must be a string") end
  local here, home = folder_of(host.calling_file()), folder_of(host.script)
  local file = resolved[here .. "\0" .. name]
  if not file then
    local folder
    file, folder = search(gsub(name, "%.", "/"), package.path, { "", here, home })
    if not file then return folder end
    -- A library's own io.lua does not mean itself.
    if fallbacks[name] and in_progress[file] and folder ~= "" then return nil end
    is_private[file] = folder ~= "" and folder ~= home
    if is_private[file] then resolved[here .. "\0" .. name] = file end
  end
  return load_found, file
end

local function require(name)
  expect("require", 1, name, "string")
  local known = loaded[name] or built_in[name]
  if known and files_read[1] then host.part("indirect").note_require(name) end
  if known then return known end
  local tried, mark = { "module '" .. name .. "' not found:" }, #files_read
  for index = 1, #package.searchers do
    local loader, origin = package.searchers[index](name)
    if type(loader) == "function" then
      local value = loader(name, origin)
      if loader == load_found and is_private[origin] then return value end
      if value == nil then value = loaded[name] end
      if value == nil then value = true end
      loaded[name] = value
      if loader ~= load_found and #files_read > mark then host.part("indirect").note_module(name, mark) end
      return value, origin
    elseif type(loader) == "string" then
      tried[#tried + 1] = loader
    end
  end
  if not fallbacks[name] then raise(concat(tried, "\n\t")) end
  loaded[name] = fallbacks[name]()
  return loaded[name]
end

host.add_library("package", package)
host.provide(globals, "package", package)
host.provide(globals, "require", require)

local function forget_modules()
  loaded, preload, exports, resolved, in_progress = {}, {}, {}, {}, {}
  for name, library in next, built_in do
    loaded[name] = library
  end
  host.loaded_box[1] = loaded
  rawset(package, "loaded", loaded)
  rawset(package, "preload", preload)
  rawset(package, "searchers", { search_preload, search_files })
  rawset(package, "loaders", package.searchers)
end

host.package, host.loaded_box = package, { false }

--- What a file's top level gets as `...`.
function host.arguments_of(file)
  if names[file] then return names[file], file end
end

--- Makes `require` give this from now on. With nil, it runs the file again.
local function replace_export(file, value)
  local known = exports[file]
  if not known then return end
  for name, export in next, loaded do
    if name == known.name or (export == known.value and type(export) == "table") then loaded[name] = value end
  end
  known.value = value
end

function host.set_export(file, value)
  replace_export(file, value == nil or value)
end

function host.unload(file)
  replace_export(file, nil)
  exports[file], resolved = nil, {}
end

function host.run()
  host.begin_defaults()
  local restore_leftovers = loaded and host.reset_environment()
  forget_modules()
  finished = {}
  run_file(host.script)
  for index = 1, #late_modules do
    local module = late_modules[index]
    if host.find_file(module.file) then load_file(module.file, module.name) end
  end
  host.warn_of_replaced_hooks()
  local units = finished
  finished = nil
  host.adopt(units, true)
  if restore_leftovers then restore_leftovers() end
end
