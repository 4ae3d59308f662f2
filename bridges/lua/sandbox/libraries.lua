-- The standard library that scripts get: nothing that reaches the machine or bytecode. on_demand.lua adds to it.
local host = ...
local globals, coroutine, math, os, table = host.base, host.coroutine, host.math, host.os, host.table
local collectgarbage, load, select, tostring, type = collectgarbage, load, select, tostring, type
local create, resume, running = coroutine.create, coroutine.resume, coroutine.running
local concat, random, randomseed, sub = table.concat, math.random, math.randomseed, ("").sub
local log, pass_on, raise = host.log, host.pass_on, host.raise
host.catchers = { pcall, xpcall, resume }
local _ENV = nil -- a script can change any global

local function expect(name, position, value, wanted)
  if type(value) ~= wanted then
    raise("bad argument #" .. position .. " to '" .. name .. "' (" .. wanted .. " expected, got " .. type(value) .. ")")
  end
end
host.expect, host.collectgarbage, host.random = expect, collectgarbage, random

globals.coroutine, globals.math, globals.table = coroutine, math, table
globals.string, globals.utf8 = host.string, host.utf8
globals.os = { clock = host.time, date = os.date, difftime = os.difftime, time = os.time }
host.string.dump = nil

function globals.os.getenv(name)
  expect("getenv", 1, name, "string")
  return nil
end

function globals.os.setlocale(locale)
  return (locale == nil or locale == "" or locale == "C" or locale == "POSIX") and "C" or nil
end

function globals.print(...)
  local words = { ... }
  for index = 1, select("#", ...) do
    words[index] = tostring(words[index])
  end
  log(concat(words, "\t"))
end

function globals.load(chunk, name, mode, ...)
  if type(chunk) ~= "function" then expect("load", 1, chunk, "string") end
  if name ~= nil then expect("load", 2, name, "string") end
  -- Code under the prelude's name would use no fuel.
  if name and sub(name, 1, 8) == "=trestle" then name = "@" .. sub(name, 2) end
  if mode == "b" then return nil, "load only takes text: bytecode is not safe to run" end
  if not host.files_read[1] then return load(chunk, name, "t", ...) end
  local compiled, problem = load(chunk, name, "t", ...)
  if not compiled then return nil, problem end
  host.part("indirect").note_chunk(chunk, ...)
  return compiled
end

--- For the prelude's own code, whose steps cost no fuel.
function host.load_own(source, name, scope) return load(source, "=trestle/" .. name, "t", scope) end

-- The host's raw writes to new tables and its reloading rely on the incremental collector.
function globals.collectgarbage(option, ...)
  if option == "generational" then return "incremental" end
  return collectgarbage(option, ...)
end

globals.debug = { debug = host.break_here, traceback = host.traceback }

-- It is compiled at once, since it handles errors at a depth where there is no room for that.
function host.write_traceback(thread, message, level)
  if type(thread) ~= "thread" then
    thread, message, level = running(), thread, message
  end
  if message ~= nil and type(message) ~= "string" and type(message) ~= "number" then return message end
  level = type(level) == "number" and level > 0 and level
  local first = not level and 0 or host.part("debug").find_level(thread, level // 1)
  return (message and message .. "\n" or "") .. "stack traceback:" .. (first and host.stack_of(thread, first) or "")
end

randomseed(host.seed)

function math.randomseed(...)
  if select("#", ...) > 0 then return randomseed(...) end
  return randomseed(random(0))
end

coroutine.yield = host.yield

function coroutine.isyieldable(thread)
  thread = thread or running()
  expect("isyieldable", 1, thread, "thread")
  return host.is_yieldable(thread)
end

local function results_of(thread, ok, ...)
  if ok then return ... end
  return pass_on(thread, ...)
end

-- Lua's own closes a coroutine that fails before anything can read its stack.
function coroutine.wrap(body)
  expect("wrap", 1, body, "function")
  local thread = create(body)
  return function(...)
    return results_of(thread, resume(thread, ...))
  end
end
