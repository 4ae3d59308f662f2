-- Takes the place of the sample game's enemies.py, for a game with only Lua and JavaScript.
local engine = require("engine")
local drawing, events, world = engine.drawing, engine.events, engine.world

local HEALTH = { bat = 1, wasp = 2, blimp = 26 }

local function sheet_of(kind)
  return engine.bitmaps.load("art/" .. kind .. ".png")
end

local function steer(enemy)
  enemy.vy = 55 * math.cos((engine.frame() - enemy:get("born")) / 22)
  if enemy.x < -60 then enemy:destroy() end
end

engine.services.provide("spawn_enemy", function(order)
  local sheet = sheet_of(order.kind)
  local enemy = world.spawn({
    x = drawing.width(), y = order.y, vx = -62 * order.pace, width = sheet.width / 2, height = sheet.height,
    tags = { "enemy", "hazard" }, data = { kind = order.kind, health = HEALTH[order.kind], born = engine.frame() },
  })
  enemy:on_update(steer)
  return enemy.id
end)

world.on_overlap("shot", "enemy", function(shot, enemy)
  events.emit("enemy_hit", { x = shot.x + shot.width, y = shot.y + 2 })
  shot:destroy()
  enemy:set("health", enemy:get("health") - 1)
  if enemy:get("health") > 0 then return end
  local star = engine.random.chance(0.1)
  events.emit("enemy_destroyed", { x = enemy.x, y = enemy.y, size = enemy.width, points = 50, drops_star = star })
  enemy:destroy()
end)

events.on("round_started", function()
  for _, hazard in ipairs(world.all("hazard")) do hazard:destroy() end
end)

engine.on_draw(function()
  for _, enemy in ipairs(world.all("enemy")) do
    local sheet = sheet_of(enemy:get("kind"))
    local width = sheet.width // 2
    drawing.bitmap(sheet:region(engine.frame() // 7 % 2 * width, 0, width, sheet.height), enemy.x, enemy.y)
  end
end)
