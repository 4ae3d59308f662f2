-- `describe`, `it` and the hooks: the tree of a file's tests, and their declaration to the runner.
local host = ...
local changes, failures, run, values = require("changes"), require("failures"), require("run"), require("values")
local runner, testing = host.built_in["engine.trestle_runner"], host.built_in["engine.testing"]
local engine_test, engine_skip = testing.test, testing.skip

local SETUP_IS_LATE = "setup runs with each test, after every describe. Make what this describe needs outside setup"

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
  if not current then failures.refuse(word .. " belongs in a describe or at the top level, not inside a test or a hook") end
  if not values.is_callable(body) then failures.refuse(word .. " needs a function, and got " .. type(body)) end
end

local function add(word, kind, name, body, extra)
  if body == nil and type(name) == "function" then name, body = word, name end
  check(word, body)
  if values.is_callable(extra) then failures.refuse(word .. " takes one function, and would never run this second one") end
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
  local mark = changes.mark()
  blocks.bodies[test.body] = true
  return function() run.test(test, block.path, mark) end
end

--- `testing.test`, which has the hooks around it too.
function blocks.engine_test(...)
  local name, body = ...
  if not current or type(name) ~= "string" or type(body) ~= "function" then return engine_test(...) end
  current.has_tests = true
  return engine_test(current.prefix .. name, with_hooks({ body = body, place = failures.place() }, current), select(3, ...))
end

local function follows_setup(block)
  for depth = 1, #block.path - 1 do
    if block.path[depth].hooks.setup then return true end
  end
end

--- Runs the body of a describe. If it is at fault, this gives a function that fails in place of its tests.
local function open(child, block)
  local note_changes = next(blocks.bodies) and changes.watch(child.body)
  current = block
  local failure = host.attempt(child.body)
  if note_changes then note_changes() end
  if failure then
    return function()
      if follows_setup(block) then runner.note(SETUP_IS_LATE) end
      host.report(failure, child.place)
    end
  end
  -- It may have looped over a list that setup has yet to fill.
  local uses_variables = type(child.body) == "function" and debug.getinfo(child.body, "u").nups > 1
  if not block.children[1] and not block.has_tests and uses_variables and follows_setup(block) then
    return function() error(child.place .. "this describe declares no test. " .. SETUP_IS_LATE, 0) end
  end
end

--- As in busted, the body of a describe runs only when the body around it has ended.
local function declare(block)
  for _, child in ipairs(block.children) do
    local name = block.prefix .. child.name
    if child.kind == "test" then
      runner.declare(name, child.line, with_hooks(child, block))
    elseif child.kind == "pending" then
      runner.declare(name, child.line, child.body)
    else
      local inner, restore = new_block(block, child.name), child.kind == "insulate" and changes.insulate()
      local fault = open(child, inner)
      if fault then runner.declare(name, child.line, fault) else declare(inner) end
      if restore then restore() end
    end
  end
end

function blocks.declare_all()
  declare(file)
  current = nil
end

return blocks
