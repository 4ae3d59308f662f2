-- `debug`, `getfenv` and `setfenv`, on the game's own code. To them, all of the bridge's is one function written in C.
local host = ...
local arguments = host.part("arguments")
local globals, expect, raise, integer, refuse = host.base, host.expect, host.raise, arguments.integer, arguments.refuse
local getinfo, getlocal, getupvalue = debug.getinfo, debug.getlocal, debug.getupvalue
local find, running = string.find, coroutine.running

--- Seen from `find_level`: itself, its caller, and then the native that the script called.
local NATIVE_LEVEL = 3

local exports = {}

local function is_bridges(info)
  return find(info.source, "^=trestle/") ~= nil
end

local function is_games(info)
  return info ~= nil and info.what ~= "C" and not is_bridges(info)
end

local function is_game_function(name, position, fn)
  expect(name, position, fn, "function")
  return is_games(getinfo(fn, "S"))
end

--- Gives the real level, as its caller counts it, for the one that a script means; or nil.
function exports.find_level(thread, wanted)
  local is_running = thread == running()
  local level = is_running and NATIVE_LEVEL or 0
  if wanted < 0 then return nil end
  for step = 0, wanted do
    local info = getinfo(thread, level, "S")
    if not info then return nil end
    -- One of the bridge's functions stands for all that it has called, up to the game's next.
    local ahead = level
    while info and not is_games(info) and not (is_running and step == 0) do
      if is_bridges(info) then level = ahead end
      ahead = ahead + 1
      info = getinfo(thread, ahead, "S")
    end
    if step == wanted then return is_running and level - 1 or level end
    level = level + 1
  end
end

local function with_thread(first, ...)
  if type(first) == "thread" then return first, ... end
  return running(), first, ...
end

local function stand_in() end

local function describe_built_in(fn, what)
  local info = getinfo(rawlen, what)
  info.func = info.func and fn
  return info
end

--- A reload keeps something else in place of the last line. It is the one that has the function's last instruction.
local function mend_last_line(info, fn)
  if not info.lastlinedefined or info.lastlinedefined >= 0 then return info end
  for line in next, getinfo(fn, "L").activelines do
    info.lastlinedefined = math.max(info.lastlinedefined, line)
  end
  return info
end

function exports.getinfo(...)
  local thread, subject, what = with_thread(...)
  if what == nil then what = "flnSrtu" end
  expect("getinfo", 2, what, "string")
  if find(what, "[^flLnSrtu]") then refuse("getinfo", 2, "invalid option") end
  if type(subject) == "function" then
    if is_games(getinfo(subject, "S")) then return mend_last_line(getinfo(subject, what), subject) end
    return describe_built_in(subject, what)
  end

  local level = exports.find_level(thread, integer("getinfo", 1, subject))
  if not level then return nil end
  local frame, caller = getinfo(thread, level, "Sfn"), getinfo(thread, level + 1, "Sf")
  local info = is_games(frame) and mend_last_line(getinfo(thread, level, what), frame.func)
    or describe_built_in(stand_in, what)
  if info.namewhat then
    local is_named = is_games(caller)
    info.name, info.namewhat = is_named and frame.name or nil, is_named and frame.namewhat or ""
  end
  -- A reload runs a statement of a top level as a function.
  if info.what == "Lua" and caller and caller.func == host.statement_runner then info.what = "main" end
  return info
end

function exports.getlocal(...)
  local thread, subject, index = with_thread(...)
  index = integer("getlocal", 2, index)
  if type(subject) == "function" then return is_games(getinfo(subject, "S")) and getlocal(subject, index) or nil end
  local level = exports.find_level(thread, integer("getlocal", 1, subject))
  if not level then refuse("getlocal", 1, "level out of range") end
  if not is_games(getinfo(thread, level, "S")) then return nil end
  if index > 0 and getlocal(thread, level, 1) == "__trestle_file" then index = index + 1 end
  local name, value = getlocal(thread, level, index)
  -- A temporary may hold what a call into the bridge has left there.
  if name == nil or name == "(temporary)" then return nil end
  return name, value
end

function exports.getupvalue(fn, index)
  index = integer("getupvalue", 2, index)
  if is_game_function("getupvalue", 1, fn) then return getupvalue(fn, index) end
end

function exports.setupvalue(fn, index, value)
  index = integer("setupvalue", 2, index)
  if is_game_function("setupvalue", 1, fn) then return debug.setupvalue(fn, index, value) end
end

--- It gives a string, since the host takes a light userdata for a coroutine that waits.
function exports.upvalueid(fn, index)
  return exports.getupvalue(fn, index) and string.format("%p", debug.upvalueid(fn, index)) or nil
end

function exports.upvaluejoin(fn, index, other, other_index)
  if not exports.getupvalue(fn, index) then refuse("upvaluejoin", 2, "invalid upvalue index") end
  if not exports.getupvalue(other, other_index) then refuse("upvaluejoin", 4, "invalid upvalue index") end
  debug.upvaluejoin(fn, index, other, other_index)
end

--- The bridge's own metatables are hidden by `__metatable = false`, and hold its functions.
local function has_bridges_metatable(value)
  local metatable = debug.getmetatable(value)
  if not metatable or rawget(metatable, "__metatable") ~= false then return false end
  local method = rawget(metatable, "__index") or rawget(metatable, "__close")
  return type(method) == "function" and not is_games(getinfo(method, "S"))
end

function exports.getmetatable(value)
  if has_bridges_metatable(value) then return nil end
  return debug.getmetatable(value)
end

function exports.setmetatable(value, metatable)
  if metatable ~= nil then expect("setmetatable", 2, metatable, "table") end
  if type(value) == "userdata" or has_bridges_metatable(value) then
    raise("debug.setmetatable cannot change a handle, a file or an interface of the engine")
  end
  return debug.setmetatable(value, metatable)
end

function exports.gethook()
  return nil
end

function exports.sethook(...)
  local _, hook = with_thread(...)
  if hook ~= nil then raise("debug.sethook cannot set a hook, since the time limit needs that place") end
end

-- Environments, as in Lua 5.1

--- Those of functions that name no global, and so have no `_ENV`.
local unused_environments = setmetatable({}, { __mode = "k" })

local function environment_index(fn)
  for index = 1, getinfo(fn, "u").nups do
    if getupvalue(fn, index) == "_ENV" then return index end
  end
end

local function function_at(name, level)
  if not level then refuse(name, 1, "invalid level") end
  return getinfo(level + 1, "f").func
end

function exports.getfenv(fn)
  if type(fn) ~= "function" then
    fn = function_at("getfenv", exports.find_level(running(), fn == nil and 1 or integer("getfenv", 1, fn)))
  end
  if not is_games(getinfo(fn, "S")) then return globals end
  local index = environment_index(fn)
  if index then return (select(2, getupvalue(fn, index))) end
  return unused_environments[fn] or globals
end

function exports.setfenv(fn, environment)
  expect("setfenv", 2, environment, "table")
  if type(fn) ~= "function" then
    fn = function_at("setfenv", exports.find_level(running(), integer("setfenv", 1, fn)))
  end
  if not is_games(getinfo(fn, "S")) then raise("'setfenv' cannot change environment of given object") end
  local index = environment_index(fn)
  -- Other functions share its variable, so it gets one of its own.
  if index then debug.upvaluejoin(fn, index, function() return environment end, 1) end
  unused_environments[fn] = not index and environment or nil
  return fn
end

return exports
