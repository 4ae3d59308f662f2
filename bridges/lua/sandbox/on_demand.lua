-- What a start can do without. Each name is there from the start, but its part is only compiled on the first call.
local host = ...
local globals, math, os, string, table = host.base, host.math, host.base.os, host.string, host.table
local gmatch, next, provide, setmetatable = string.gmatch, next, host.provide, setmetatable
local _ENV = nil

--- A script may have changed any library by now, so the parts see them as they were.
local function compile(name)
  local originals, scope = host.originals, { debug = host.debug }
  for key, value in next, originals[globals] do
    scope[key] = scope[key] or originals[value] or value
  end
  return scope.assert(host.load_own(host.part_source(name .. ".lua"), name, scope))(host)
end

local parts = {}

function host.part(name)
  parts[name] = parts[name] or host.uncounted(compile, name)
  return parts[name]
end

local function stub(name, key)
  return function(...) return (parts[name] or host.part(name))[key](...) end
end

local function offer(library, name, keys, prefix)
  for key in gmatch(keys, "%S+") do
    provide(library, key, stub(name, (prefix or "") .. key))
  end
end

host.describe, host.evaluate = stub("evaluate", "describe"), stub("evaluate", "evaluate")
host.add_field, host.collect = stub("editing", "add_field"), stub("editing", "collect")
host.run_part = stub("editing", "run_part")

--- The table that has the state of each file, and of each function that reads its lines. A reload looks there too.
host.insides = setmetatable({}, { __mode = "k" })

--- Under the rule "keep", the paths that top levels have read.
host.files_read = {}

local io, file, methods = host.io, { __name = "FILE*" }, {}
for _, library in next, { io, file, methods } do
  host.remember(library)
end
provide(globals, "io", io)
provide(file, "__index", methods)
offer(io, "io", "close flush input lines open output read tmpfile type write")
offer(methods, "io", "close flush lines read seek setvbuf write", "file:")
offer(file, "io", "__close __tostring")
offer(globals, "io", "dofile loadfile")
offer(os, "io", "remove rename")
host.file_metatable, host.streams = file, { io.stdin, io.stdout, io.stderr }
for _, stream in next, host.streams do
  host.debug.setmetatable(stream, file)
end

offer(globals.debug, "debug", "gethook getmetatable getupvalue sethook setmetatable setupvalue upvalueid upvaluejoin")
provide(globals.debug, "getinfo", host.getinfo)
provide(globals.debug, "getlocal", host.getlocal)
provide(globals, "getfenv", host.getfenv)
provide(globals, "setfenv", host.setfenv)

--- These count levels of the stack. A native calls each, since a tail call to it would take its caller's level away.
function host.count_levels(key, ...)
  if key == "traceback" then return host.write_traceback(...) end
  return host.part("debug")[key](...)
end

offer(math, "legacy", "cosh frexp ldexp log10 pow sinh tanh")
offer(table, "legacy", "foreach foreachi getn maxn")
provide(math, "atan2", math.atan)
provide(math, "mod", math.fmod)
provide(string, "gfind", gmatch)
provide(globals, "loadstring", globals.load)
provide(globals, "unpack", table.unpack)

--- What `require` gives if the game has no module of that name.
host.fallbacks = { io = function() return io end, bit = function() return host.part("bit") end }
