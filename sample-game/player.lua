-- The plane: steering, shooting, crashing and catching stars.
local engine = require("engine")
local autopilot = require("autopilot")
local drawing, events, input, world = engine.drawing, engine.events, engine.input, engine.world

local SPEED = 125 -- pixels a second
local SHOT_SPEED = 330
local SHOT_DELAY = 0.15 -- seconds
local SHIELD_TIME = 2
local GUNS = { { 0 }, { -14, 14 }, { -48, 0, 48 } } -- the sideways speed of each shot, by power

local plane_sheet = engine.bitmaps.load("art/plane.png")
local shot_image = engine.bitmaps.load("art/shot.png")
local star_image = engine.bitmaps.load("art/star.png")
local shot_sound = engine.audio.load("sounds/shot.wav")

local plane -- its entity, while there is one
local demo, power = true, 1
local cooldown, shield = 0, 0 -- seconds left

local function clamp(value, low, high)
  return math.max(low, math.min(value, high))
end

local function held(key, other_key, button)
  return (input.held(key) or input.held(other_key) or input.gamepad_held(button)) and 1 or 0
end

--- Where the player steers, from -1 to 1 on each axis, and whether they fire.
local function controls()
  if input.mouse_held() then
    return (input.mouse_x() - plane.x - 8) / 8, (input.mouse_y() - plane.y - 3) / 8, true
  end
  local x = held("right", "d", "right") - held("left", "a", "left") + input.gamepad_axis("left_x")
  local y = held("down", "s", "down") - held("up", "w", "up") + input.gamepad_axis("left_y")
  return x, y, held("space", "z", "a") == 1
end

local function leave_with_screen(entity)
  if entity.x < -20 or entity.x > drawing.width() then entity:destroy() end
end

local function shoot()
  for _, vy in ipairs(GUNS[power]) do
    local shot = world.spawn({
      x = plane.x + 14, y = plane.y + 1 + vy / 10, vx = SHOT_SPEED, vy = vy, width = 14, height = 5, tags = { "shot" },
    })
    shot:on_update(leave_with_screen)
  end
  engine.audio.play(shot_sound, { volume = 0.6, pitch = engine.random.number(0.95, 1.05) })
  cooldown = SHOT_DELAY
end

local function fly(_, dt)
  local x, y, fires = (demo and autopilot or controls)(plane)
  plane.vx = plane.vx + (clamp(x, -1, 1) * SPEED - plane.vx) * 14 * dt
  plane.vy = plane.vy + (clamp(y, -1, 1) * SPEED - plane.vy) * 14 * dt
  plane.x = clamp(plane.x, 8, drawing.width() - 26)
  plane.y = clamp(plane.y, 22, drawing.height() - 30)
  cooldown = cooldown - dt
  shield = shield - dt
  if fires and cooldown <= 0 then shoot() end
end

local function take_off()
  if plane then plane:destroy() end
  -- Its box is smaller than its picture, so that a near miss is a miss.
  plane = world.spawn({ x = 48, y = 110, width = 16, height = 6, tags = { "player" } })
  plane:on_update(fly)
  shield = SHIELD_TIME
end

events.on("round_started", function(round)
  demo = round.demo
  power = round.demo and 2 or 1
  for _, tag in ipairs({ "shot", "star" }) do
    for _, entity in ipairs(world.all(tag)) do entity:destroy() end
  end
  take_off()
end)

events.on("next_life", take_off)

-- If this script alone is restarted, it joins the round that is under way.
engine.on_start(function()
  local mode = engine.services.call("status").mode
  demo = mode ~= "play"
  if mode ~= "over" then take_off() end
end)

events.on("enemy_destroyed", function(enemy)
  if not enemy.drops_star then return end
  local star = world.spawn({ x = enemy.x - 6, y = enemy.y - 6, vx = -55, width = 13, height = 12, tags = { "star" } })
  star:on_update(leave_with_screen)
end)

world.on_overlap("player", "star", function(_, star)
  power = math.min(power + 1, #GUNS)
  events.emit("star_caught", { x = star.x, y = star.y, points = 250 })
  star:destroy()
end)

world.on_overlap("player", "hazard", function()
  if shield > 0 then return end
  events.emit("player_crashed", { x = plane.x + 8, y = plane.y + 3 })
  plane:destroy()
  plane = nil
  power = math.max(power - 1, 1)
end)

engine.on_draw(function()
  local time = engine.time()
  for _, star in ipairs(world.all("star")) do
    drawing.fill_circle(star.x + 6, star.y + 6, 10 + math.sin(time * 8) * 1.5, 0xfff2a8, 0.25)
    drawing.bitmap(star_image, star.x, star.y)
  end
  drawing.bitmaps(shot_image, world.positions("shot"))

  if not plane then return end
  local frame = plane_sheet:region(engine.frame() // 3 % 2 * 28, 0, 28, 15)
  local tilt = math.abs(plane.vy) > SPEED / 2 and plane.vy / SPEED * 0.2 or 0
  drawing.bitmap(frame, plane.x - 7, plane.y - 4, { angle = tilt })
  if shield > 0 then
    local strength = math.min(shield, 1)
    drawing.fill_circle(plane.x + 7, plane.y + 3, 18, 0xcfefff, 0.15 * strength)
    drawing.circle(plane.x + 7, plane.y + 3, 18, 0xcfefff, 0.7 * strength)
  end
end)
