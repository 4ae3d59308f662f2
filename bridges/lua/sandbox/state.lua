-- engine.state and engine.list.
local host = ...
local get_metatable, match, format = host.debug.getmetatable, host.string.match, host.string.format
local next, rawget, rawlen, rawset, tostring, type = next, rawget, rawlen, rawset, tostring, type
local expect, is_marked_list, raise = host.expect, host.is_marked_list, host.raise
local _ENV = nil

local state

function host.list(items)
  if items == nil then items = {} end
  expect("list", 1, items, "table")
  host.mark_list(items)
  return items
end

local function step(key)
  if type(key) ~= "string" then return "[" .. tostring(key) .. "]" end
  return match(key, "^[%a_][%w_]*$") and "." .. key or format("[%q]", key)
end

--- Gives what is not plain in this value, and the path to it.
local function find_fault(value, seen)
  local kind = type(value)
  if kind == "function" then return "a function", "" end
  if kind == "thread" then return "a coroutine", "" end
  if kind ~= "table" or seen[value] then return nil end
  if get_metatable(value) then return "a table with a metatable", "" end
  seen[value] = true
  for key, item in next, value do
    kind = type(key)
    if kind == "table" or kind == "function" or kind == "thread" then return "a " .. kind .. " as a key", "" end
    local fault, path = find_fault(item, seen)
    if fault then return fault, step(key) .. path end
  end
end

local function check_plain(value)
  local fault, path = find_fault(value, {})
  if not fault then return end
  local subject = path == "" and "the state" or 'the field "' .. match(path, "^%.?(.*)") .. '"'
  raise("engine.state: " .. subject .. " holds " .. fault .. ". The state can hold only plain data and handles.")
end

local function each_handle(value, visit, seen)
  if type(value) == "userdata" then
    visit(value)
  elseif type(value) == "table" and not seen[value] then
    seen[value] = true
    for key, item in next, value do
      if type(key) == "userdata" then visit(key) end
      each_handle(item, visit, seen)
    end
  end
end

local function is_map(value)
  return type(value) == "table" and rawlen(value) == 0 and not is_marked_list(value)
end

local function add_missing(kept, defaults, merging)
  merging[defaults] = true
  for key, default in next, defaults do
    local value = rawget(kept, key)
    if value == nil then
      rawset(kept, key, default)
    elseif not (is_map(value) and is_map(default)) then
      each_handle(default, host.discard_default, {})
    elseif not merging[default] then
      add_missing(value, default, merging)
    end
  end
  merging[defaults] = nil
end

function host.state(defaults)
  if defaults == nil then defaults = {} end
  if type(defaults) ~= "table" then
    raise('engine.state: argument "defaults" expected a table, got ' .. type(defaults))
  end
  check_plain(defaults)
  state = state or {}
  add_missing(state, defaults, {})
  return state
end

function host.get_state()
  return state
end

function host.check_state()
  check_plain(state)
end

function host.state_handles()
  local ids = {}
  each_handle(state, function(handle) ids[#ids + 1] = host.handle_id(handle) end, {})
  return ids
end
