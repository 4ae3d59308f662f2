-- Runs one test between its hooks. Each test starts from a snapshot, so nothing here needs to be reset.
local host = ...
local chains, changes, failures, values = require("chains"), require("changes"), require("failures"), require("values")
local engine_skip = host.built_in["engine.testing"].skip

local run = {}
--- What `pending` raises to end a test.
local PENDING = setmetatable({}, {
  __tostring = function() return "pending() works only in the test itself" end,
  __ends_test = true, -- so a debugger does not stop for it
})

local finalizers, pending_reason
--- Errors wait here for the last hook, since a test that is known to have failed can neither step nor wait.
local caught = {}

--- `step` is a test or a hook: { body, place }.
local function attempt(step)
  local failure = host.attempt(step.body)
  if failure and not rawequal(failure.value, PENDING) then caught[#caught + 1] = { failure, step.place } end
  return not failure
end

local function report()
  for _, each in ipairs(caught) do
    host.report(table.unpack(each))
  end
  caught = {}
end

--- Gives whether they all passed.
local function run_hooks(block, kind)
  local passed = true
  for _, hook in ipairs(block.hooks[kind] or {}) do
    passed = attempt(hook) and passed
  end
  return passed
end

local function run_body(test)
  finalizers = {}
  attempt(test)
  local steps = finalizers
  finalizers = nil
  for index = #steps, 1, -1 do
    attempt(steps[index])
  end
end

--- Runs one kind of hook of each block from `first` in, until one fails. Gives how deep it got, and whether all passed.
local function enter(path, kind, first)
  for depth = first or 1, #path do
    if not run_hooks(path[depth], kind) then return depth, false end
  end
  return #path, true
end

local function run_between_hooks(test, path, first_setup)
  local set_up, is_ready = enter(path, "setup", first_setup)
  local lazily_set_up, entered = 0, 0
  if is_ready then lazily_set_up, is_ready = enter(path, "lazy_setup") end
  if is_ready then entered, is_ready = enter(path, "before_each") end
  if is_ready then run_body(test) end
  for depth = entered, 1, -1 do
    run_hooks(path[depth], "after_each")
  end
  for depth = set_up, 1, -1 do
    if depth <= lazily_set_up then run_hooks(path[depth], "lazy_teardown") end
    run_hooks(path[depth], "teardown")
  end
end

--- `path` has the blocks around the test, from the file in, and `mark` is where it comes among their changes.
--- The setup of those before `first_setup` has run already.
function run.test(test, path, mark, first_setup)
  changes.undo_since(mark)
  chains.unfinished = {}
  run_between_hooks(test, path, first_setup)
  local origin = not caught[1] and not pending_reason and next(chains.unfinished)
  report()
  if origin then error(origin.place .. origin.text .. " checks nothing, as no assertion follows it", 0) end
  if pending_reason then engine_skip(pending_reason) end
end

function run.finally(body)
  if not finalizers then failures.refuse("finally belongs inside a test") end
  if not values.is_callable(body) then failures.refuse("finally takes a function, not " .. type(body)) end
  finalizers[#finalizers + 1] = { body = body, place = failures.place() }
end

function run.pending(reason)
  if not finalizers then failures.refuse("pending belongs inside a test or a describe, not in a hook") end
  pending_reason = failures.readable(tostring(reason or ""))
  error(PENDING)
end

--- `testing.skip`. From a hook, it must not hide that the test has failed.
function run.skip(...)
  report()
  return engine_skip(...)
end

return run
