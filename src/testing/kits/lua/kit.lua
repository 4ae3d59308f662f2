-- busted and luassert for a Lua test file. It gives a function to call before the top level, which gives one for after.
local host = ...
local blocks, run = require("blocks"), require("run")
local doubles = require("doubles")
local testing = host.built_in["engine.testing"]

local busted = {
  assert = require("assert"),
  match = require("matchers"),
  spy = doubles.spy,
  stub = doubles.stub,
  mock = doubles.mock,
  finally = run.finally,
}
for name, word in pairs(blocks.words) do
  busted[name] = word
end
require("globals")(busted)

local comparisons = require("comparisons")
host.provide(testing, "assert_equal", comparisons.assert_equal)
host.provide(testing, "assert_near", comparisons.assert_near)
host.provide(testing, "test", blocks.engine_test)
host.provide(testing, "skip", run.skip)

return function(source)
  require("modules")(busted, require("settings")(source))
  return function(file)
    blocks.declare_all(source)
    require("strays")(file)
  end
end
