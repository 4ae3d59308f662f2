-- engine.state and engine.list.
local host = ...
local get_metatable = host.debug.getmetatable
local next, rawget, rawlen, rawset, to_string, type = next, rawget, rawlen, rawset, tostring, type
local expect, is_marked_list, raise = host.expect, host.is_marked_list, host.raise
local _ENV = nil

local MAX_DEPTH = 99

--- Its one item is the state, once there is one. A reload reads and sets it there.
local box = { false }
host.state_box = box
--- The keys that the last version's top level had defaults for, as a tree; and those of this version's.
local offered, offering = {}, {}

function host.list(items)
  if items == nil then items = {} end
  expect("list", 1, items, "table")
  host.mark_list(items)
  return items
end

local function each_handle(root, visit)
  local queue, seen, index = {}, {}, 1
  local function note(value)
    if (type(value) == "table" or type(value) == "userdata") and not seen[value] then
      seen[value], queue[#queue + 1] = true, value
    end
  end
  note(root)
  while queue[index] ~= nil do
    if type(queue[index]) == "table" then
      for key, item in next, queue[index] do
        note(key)
        note(item)
      end
    else
      visit(queue[index])
    end
    index = index + 1
  end
end

local function is_map(value)
  return type(value) == "table" and rawlen(value) == 0 and not is_marked_list(value) and not get_metatable(value)
end

local function note_keys(tree, defaults, open)
  open[defaults] = true
  for key, default in next, defaults do
    tree[key] = tree[key] or {}
    if is_map(default) and not open[default] then note_keys(tree[key], default, open) end
  end
  open[defaults] = nil
end

--- A key in `known` that the state lacks is one that the game has deleted.
local function add_missing(kept, defaults, known, merging)
  merging[defaults] = true
  for key, default in next, defaults do
    local value = rawget(kept, key)
    if value == nil and not known[key] then
      rawset(kept, key, default)
    elseif not (is_map(value) and is_map(default)) then
      each_handle(default, host.discard_default)
    elseif not merging[default] then
      add_missing(value, default, known[key] or {}, merging)
    end
  end
  merging[defaults] = nil
end

--- A new version is about to run. If only some of its statements do, the others' defaults are still on offer.
function host.begin_defaults(is_partly)
  offered, offering = offering, is_partly and offering or {}
end

function host.state(defaults)
  if defaults == nil then defaults = {} end
  if type(defaults) ~= "table" then
    raise('engine.state: argument "defaults" expected a table, got ' .. type(defaults))
  end
  if host.used_state then host.used_state() end
  if not box[1] then box[1], offered, offering = {}, {}, {} end
  local is_loading = host.is_loading()
  add_missing(box[1], defaults, is_loading and offered or {}, {})
  if is_loading then note_keys(offering, defaults, {}) end
  return box[1]
end

function host.get_state()
  return box[1] or nil
end

local function plain_copy(value, copies, depth)
  local kind = type(value)
  if kind == "function" then return "<function>" end
  if kind == "thread" then return "<coroutine>" end
  if kind == "userdata" and host.handle_id(value) == 0 then return "<file>" end
  if kind ~= "table" then return value end
  if copies[value] then return copies[value] end
  if depth > MAX_DEPTH then return "<table>" end
  local copy = is_marked_list(value) and host.list() or {}
  copies[value] = "<cycle>"
  for key, item in next, value do
    local is_handle = type(key) == "userdata" and host.handle_id(key) ~= 0
    copy[is_handle and to_string(key) or key] = plain_copy(item, copies, depth + 1)
  end
  copies[value] = copy
  return copy
end

--- The state as data, for people and tests to look at.
function host.state_copy()
  return box[1] and plain_copy(box[1], {}, 0) or nil
end

function host.state_handles()
  local ids = {}
  each_handle(box[1], function(handle) ids[#ids + 1] = host.handle_id(handle) end)
  return ids
end
