-- Flies the demo. It answers as the controls do: where to steer, and whether to fire.
local engine = require("engine")
local world = engine.world

local HOME_X, HOME_Y = 64, 110

local function middle(entity)
  return entity.y + entity.height / 2
end

return function(plane)
  local target = world.first("star") or world.overlapping(plane.x + 40, 0, 250 - plane.x, 240, "enemy")[1]
  local x = (HOME_X + 24 * math.sin(engine.time()) - plane.x) / 30
  local y = ((target and middle(target) or HOME_Y) - middle(plane)) / 14

  local threat = world.overlapping(plane.x - 4, plane.y - 8, 48, 22, "hazard")[1]
  if threat then
    x, y = -0.5, middle(threat) > middle(plane) and -1 or 1
  end
  return x, y, #world.overlapping(plane.x, plane.y - 30, 250 - plane.x, 66, "enemy") > 0
end
