-- luacheck: std +busted
local engine = require("engine")
local scene, testing = engine.scene, engine.testing

local function turn_in(frames)
  local sails = assert(scene.find("sails"))
  local before = sails.rotation[3]
  testing.step(frames)
  return sails.rotation[3] - before
end

describe("the windmill", function()
  it("turns by day, and rests after dusk", function()
    testing.step(1)
    assert.is_true(turn_in(30) > 0)
    engine.events.emit("dusk")
    testing.step(1)
    assert.are.equal(0, turn_in(30))
  end)
end)
