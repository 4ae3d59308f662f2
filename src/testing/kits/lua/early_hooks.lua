-- In busted, the hooks around a describe have run before its body does, and some suites depend on that. For such a
-- describe they run as the file loads. Every test would see what they did to the game, so they must leave it alone.
local host = ...
local changes = require("changes")
local engine_calls = host.built_in["engine.testing"].calls

local early_hooks = {}

local function run_all(hooks)
  for _, hook in ipairs(hooks or {}) do
    local note_changes = changes.watch(hook.body)
    local failure = host.attempt(hook.body)
    note_changes()
    if failure then return false end
  end
  return true
end

--- Runs the hooks of a path of blocks as far as busted would have, and gives whether that went well.
function early_hooks.run(path, follows_test)
  local calls = #engine_calls()
  for _, block in ipairs(path) do
    if not block.is_set_up and not run_all(block.hooks.setup) then return false end
    block.is_set_up = true
  end
  for depth = 1, follows_test and #path or 0 do
    if not run_all(path[depth].hooks.before_each) then return false end
  end
  for depth = follows_test and #path or 0, 1, -1 do
    if not run_all(path[depth].hooks.after_each) then return false end
  end
  return #engine_calls() == calls
end

--- For a block that was set up, once it has declared all its tests. They run its teardown too, and report its errors.
function early_hooks.leave(block)
  run_all(block.hooks.teardown)
end

return early_hooks
