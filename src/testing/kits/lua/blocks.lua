-- `describe`, `it` and the hooks: the tree of a file's tests, and their declaration to the runner.
local host = ...
local changes, failures, run, values = require("changes"), require("failures"), require("run"), require("values")
local runner, testing = host.built_in["engine.trestle_runner"], host.built_in["engine.testing"]
local engine_test, engine_skip = testing.test, testing.skip

local HOOKS_ARE_LATE = "Hooks run with each test, after every describe. Make what this describe needs outside them."

--- `bodies` is the set of the functions that are tests.
local blocks = { words = {}, bodies = {}, are_used = false }
local words = blocks.words

--- A block's `path` leads from the file to itself, and `prefix` begins the names of its tests.
local function new_block(parent, name)
  local block = { children = {}, hooks = {}, prefix = parent and parent.prefix .. name .. " > " or "" }
  block.path = parent and table.move(parent.path, 1, #parent.path, 1, {}) or {}
  table.insert(block.path, block)
  return block
end

local file = new_block()
--- The block whose body is running. There is none once the file has loaded.
local current = file

local function check(word, body)
  if not current then failures.refuse(word .. " belongs in a describe or at the top level, not in a test or hook") end
  if not values.is_callable(body) then failures.raise(word .. " needs a function, and got " .. type(body)) end
end

local function add(word, kind, name, body, extra)
  if body == nil and type(name) == "function" then name, body = word, name end
  check(word, body)
  if values.is_callable(extra) then failures.raise(word .. " takes one function, and would never run a second") end
  blocks.are_used = true
  local child = { kind = kind, name = failures.readable(tostring(name)), body = body }
  child.line, child.place = failures.line(host.script), failures.place()
  table.insert(current.children, child)
end

for word, kind in pairs({
  describe = "describe", context = "describe", expose = "describe", insulate = "insulate",
  it = "test", spec = "test", test = "test",
}) do
  words[word] = function(...) add(word, kind, ...) end
end

function words.pending(name)
  if not current then run.pending(name) end
  add("pending", "pending", type(name) == "function" and "pending" or name or "pending", engine_skip)
end

for word, kind in pairs({
  setup = "setup", strict_setup = "setup", lazy_setup = "lazy_setup", before_each = "before_each",
  teardown = "teardown", strict_teardown = "teardown", lazy_teardown = "lazy_teardown", after_each = "after_each",
}) do
  words[word] = function(name, body)
    body = body or name
    check(word, body)
    current.hooks[kind] = current.hooks[kind] or {}
    table.insert(current.hooks[kind], { body = body, place = failures.place() })
  end
end

--- No test can tell the order, since each starts afresh.
function words.randomize() end

local function with_hooks(test, block)
  local path, mark, first_setup = block.path, changes.mark(), 1
  while path[first_setup] and path[first_setup].is_set_up do
    first_setup = first_setup + 1
  end
  blocks.bodies[test.body] = true
  return function() run.test(test, path, mark, first_setup) end
end

--- `testing.test`, which has the hooks around it too.
function blocks.engine_test(...)
  local name, body = ...
  if not current or type(name) ~= "string" or type(body) ~= "function" then return engine_test(...) end
  current.has_tests = true
  local test = { body = body, place = failures.place() }
  return engine_test(current.prefix .. name, with_hooks(test, current), select(3, ...))
end

local function follows(block, kind)
  for depth = 1, #block.path - 1 do
    if block.path[depth].hooks[kind] then return true end
  end
end

--- Runs the body of a describe, and gives its block. If it is at fault, `fault` fails in place of its tests.
local function open(child, parent)
  local block = new_block(parent, child.name)
  local note_changes = next(blocks.bodies) and changes.watch(child.body)
  current = block
  local failure = host.attempt(child.body)
  current = nil
  if note_changes then note_changes() end
  local is_empty = not block.children[1] and not block.has_tests
  if failure then
    block.has_raised, block.may_need_hooks = true, follows(block, "setup") or follows(block, "before_each")
    function block.fault()
      if block.may_need_hooks then runner.note(HOOKS_ARE_LATE) end
      host.report(failure, child.place)
    end
  elseif is_empty and follows(block, "setup") and type(child.body) == "function" then
    -- It may have looped over a list that setup has yet to fill. A mere placeholder uses no variable.
    block.may_need_hooks = debug.getinfo(child.body, "u").nups > 0
    block.fault = block.may_need_hooks and function()
      error(child.place .. "this describe declares no test. " .. HOOKS_ARE_LATE, 0)
    end
  end
  return block
end

--- As in busted, the body of a describe runs only when the body around it has ended.
local function declare(block, uses_engine)
  for _, child in ipairs(block.children) do
    local name = block.prefix .. child.name
    if child.kind == "test" then
      runner.declare(name, child.line, with_hooks(child, block))
    elseif child.kind == "pending" then
      runner.declare(name, child.line, child.body)
    else
      local restore = child.kind == "insulate" and changes.insulate()
      local inner = open(child, block)
      if inner.may_need_hooks and not uses_engine and require("early_hooks").run(block.path, next(blocks.bodies)) then
        inner = open(child, block)
        if not inner.has_raised then inner.fault = nil end
      end
      if inner.fault then runner.declare(name, child.line, inner.fault) else declare(inner, uses_engine) end
      if restore then restore() end
    end
  end
  if block.is_set_up then require("early_hooks").leave(block) end
end

function blocks.declare_all(source)
  current = nil
  declare(file, string.find(source, "%f[%w_]engine%f[^%w_]"))
end

--- For a function of the file that is a test by its name alone.
function blocks.declare_function(name, line, body)
  local function checked()
    if body() == false then error(host.script .. ":" .. line .. ": the test returned false", 0) end
  end
  runner.declare(name, line, with_hooks({ body = checked, place = host.script .. ":" .. line .. ": " }, file))
end

return blocks
