-- The plane, flown as a player flies it. Run these with `trestle test sample-game`.
local engine = require("engine")
local testing, world = engine.testing, engine.world

--- Starts a round in an empty sky, and gives the plane.
local function take_off()
  testing.fake_service("spawn_enemy", function() return 0 end)
  testing.press("enter")
  testing.step()
  return assert(world.first("player"))
end

local function put_on(plane, tag)
  return world.spawn({ x = plane.x, y = plane.y, width = 8, height = 8, tags = { tag } })
end

testing.test("the arrow keys steer the plane, which stays on the screen", function()
  local plane = take_off()
  testing.hold("right")
  testing.hold("up")
  testing.step(10)
  assert(plane.x > 48 and plane.y < 110, "it should have moved right and up")
  testing.step(150)
  testing.assert_near({ plane.x, plane.y }, { 294, 22 }, 3)
end)

testing.test("the plane follows the mouse while its button is down", function()
  local plane = take_off()
  testing.move_mouse(200, 60)
  testing.hold_mouse()
  testing.step(120)
  testing.assert_near({ plane.x + plane.width / 2, plane.y + plane.height / 2 }, { 200, 60 }, 1)
end)

testing.test("a star adds a gun", function()
  put_on(take_off(), "star")
  testing.step()
  testing.press("space")
  testing.step()
  testing.assert_equal(#testing.events("star_caught"), 1)
  testing.assert_equal(world.count("shot"), 2)
end)

testing.test("the shield lasts two seconds", function()
  local plane = take_off()
  put_on(plane, "hazard")
  local frames = testing.step_until(function() return not plane.alive end)
  testing.assert_near(frames, 120, 1)
  testing.assert_equal(#testing.events("player_crashed"), 1)
end)
