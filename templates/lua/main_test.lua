-- Each test gets a fresh game. Run them with `trestle test`.
-- luacheck: std +busted
local engine = require("engine")
local testing, world = engine.testing, engine.world

local function game() return engine.services.call("status") end

describe("the basket", function()
  it("moves with the arrow keys", function()
    local basket = assert(world.first("basket"))
    local start = basket.x
    testing.hold("right")
    testing.step(10)
    assert.is_true(basket.x > start)
  end)

  it("scores a point when it catches a star", function()
    testing.step_until(function() return world.count("star") > 0 end)
    testing.move_mouse(assert(world.first("star")).x, 0)
    testing.hold_mouse()
    testing.step_until(function() return game().score == 1 end)
    assert.are.equal(3, game().lives)
  end)
end)

describe("the game", function()
  it("ends after three misses, and space starts it again", function()
    testing.step_until(function() return game().lives == 0 end)
    assert.are.equal(0, world.count("star"))
    testing.press("space")
    testing.step()
    assert.are.equal(3, game().lives)
  end)
end)
