-- Catch the falling stars. Save this file while you play, and the game changes.
local engine = require("engine")
local audio, drawing, input, world = engine.audio, engine.drawing, engine.input, engine.world

local WIDTH, HEIGHT = drawing.width(), drawing.height()
local BASKET_WIDTH = 48
local BASKET_SPEED = 260
local LIVES = 3
local NIGHT, HILL, GOLD, MINT, ROSE = 0x151632, 0x232650, 0xffd25e, 0x6fe3c1, 0xff6b8b

local score, lives = 0, LIVES
local basket = world.spawn({ x = WIDTH / 2, y = HEIGHT - 24, width = BASKET_WIDTH, height = 8, tags = { "basket" } })

local function drop_star()
  if lives == 0 then return end
  local x = engine.random.number(8, WIDTH - 16)
  world.spawn({ x = x, y = -8, vy = 60 + score * 4, width = 8, height = 8, tags = { "star" } })
end

local function catch(_, star)
  star:destroy()
  score = score + 1
  audio.tone(520 + score % 8 * 60, 0.12, { waveform = "triangle", fade = true })
end

local function miss(star)
  star:destroy()
  lives = lives - 1
  audio.tone(180, 0.3, { slide_to = 60, fade = true })
  if lives > 0 then return end
  for _, other in ipairs(world.all("star")) do other:destroy() end
end

local function update(dt)
  local x = basket.x
  if input.held("left") then x = x - BASKET_SPEED * dt end
  if input.held("right") then x = x + BASKET_SPEED * dt end
  if input.mouse_held() then x = input.mouse_x() - BASKET_WIDTH / 2 end
  basket.x = math.max(0, math.min(x, WIDTH - BASKET_WIDTH))

  for _, star in ipairs(world.all("star")) do
    if star.alive and star.y > HEIGHT then miss(star) end
  end
  if lives == 0 and (input.pressed("space") or input.mouse_pressed()) then
    score, lives = 0, LIVES
  end
end

local function draw()
  drawing.clear(NIGHT)
  for i = 1, 40 do drawing.pixel(i * i * 37 % WIDTH, i * 53 % HEIGHT, 0xffffff, 0.4) end
  drawing.fill_circle(70, HEIGHT + 90, 140, HILL)
  drawing.fill_circle(260, HEIGHT + 130, 165, HILL)

  for _, star in ipairs(world.all("star")) do
    local x, y = star.x + 4, star.y + 4
    drawing.fill_circle(x, y, 8, GOLD, 0.15)
    drawing.fill_triangle(x - 5, y + 3, x + 5, y + 3, x, y - 6, GOLD)
    drawing.fill_triangle(x - 5, y - 3, x + 5, y - 3, x, y + 6, GOLD)
  end
  drawing.fill_rect(basket.x, basket.y, basket.width, basket.height, MINT)

  drawing.text(tostring(score), 8, 8, GOLD, { scale = 2 })
  for life = 1, lives do drawing.fill_circle(WIDTH - life * 12, 14, 4, ROSE) end
  if lives == 0 then
    drawing.text("GAME OVER", WIDTH / 2, 90, ROSE, { scale = 3, align = "center" })
    drawing.text("Press space to play again", WIDTH / 2, 125, 0xffffff, { align = "center" })
  end
end

engine.timers.every(0.9, drop_star)
world.on_overlap("basket", "star", catch)
engine.on_update(update)
engine.on_draw(draw)

-- Other scripts can ask for this, as the tests do.
engine.services.provide("status", function() return { score = score, lives = lives } end)
