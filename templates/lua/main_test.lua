-- Each test gets a fresh game. Run them with `trestle test`.
local engine = require("engine")
local testing, world = engine.testing, engine.world

local function game() return engine.services.call("status") end

testing.test("the arrow keys move the basket", function()
  local basket = assert(world.first("basket"))
  local start = basket.x
  testing.hold("right")
  testing.step(10)
  assert(basket.x > start, "the basket did not move right")
end)

testing.test("catching a star scores a point", function()
  testing.step_until(function() return world.count("star") > 0 end)
  testing.move_mouse(assert(world.first("star")).x, 0)
  testing.hold_mouse()
  testing.step_until(function() return game().score == 1 end)
  testing.assert_equal(game().lives, 3)
end)

testing.test("three misses end the game, and space starts it again", function()
  testing.step_until(function() return game().lives == 0 end)
  testing.assert_equal(world.count("star"), 0)
  testing.press("space")
  testing.step()
  testing.assert_equal(game().lives, 3)
end)
