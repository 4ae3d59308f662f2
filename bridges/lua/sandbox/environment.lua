-- The tables that the host provides, and how they looked before any script changed them.
local host = ...
local globals, get_metatable, set_metatable = host.base, host.debug.getmetatable, host.debug.setmetatable
local next, rawget, rawset = next, rawget, rawset
local find, warn = host.string.find, host.base.warn
local _ENV = nil

local originals = {}
local engine
--- What `require` gives without reading a file.
local built_in = { _G = globals }
host.built_in, host.originals = built_in, originals

local function remember(library)
  local copy = {}
  for key, value in next, library do
    copy[key] = value
  end
  originals[library] = copy
end

--- Adds a field for good.
local function provide(library, key, value)
  rawset(library, key, value)
  originals[library][key] = value
end

function host.add_library(name, library)
  remember(library)
  built_in[name] = library
end
host.provide, host.remember = provide, remember

remember(globals)
for _, name in next, { "coroutine", "debug", "math", "os", "string", "table", "utf8" } do
  host.add_library(name, globals[name])
end

--- The first interface is `engine` itself. One that has grown gains the members that it lacks.
function host.add_interface(name, members, is_module, has_grown)
  local known = built_in["engine." .. name]
  if is_module then
    host.add_library(name, members)
  elseif known and has_grown then
    for key, value in next, members do
      if originals[known][key] == nil then provide(known, key, value) end
    end
    set_metatable(known, get_metatable(members))
  elseif engine then
    host.add_library("engine." .. name, members)
    provide(engine, name, members)
  else
    engine = members
    host.add_library(name, engine)
    provide(engine, "state", host.state)
    provide(engine, "list", host.list)
  end
end

--- Other engines call the hooks that a script defines. Here that hides the function which registers one.
function host.warn_of_replaced_hooks()
  for name, original in next, originals[engine] or {} do
    if find(name, "^on_") and rawget(engine, name) ~= original then
      warn(host.script .. " replaced engine." .. name .. ", which registers nothing. "
        .. "Pass the function to it: engine." .. name .. "(function() ... end)")
    end
  end
end

--- Lets a top level that runs again see what it saw the first time, so that it does not wrap a
--- function twice. The result puts back what it then leaves undefined, which older code may need.
function host.reset_environment()
  local added = {}
  for library, original in next, originals do
    added[library] = {}
    for key, value in next, library do
      if original[key] == nil then
        added[library][key] = value
        rawset(library, key, nil)
      end
    end
    for key, value in next, original do
      rawset(library, key, value)
    end
  end
  set_metatable(globals, nil)
  if host.reset_io then host.reset_io() end

  return function()
    for library, fields in next, added do
      for key, value in next, fields do
        if rawget(library, key) == nil then rawset(library, key, value) end
      end
    end
  end
end
