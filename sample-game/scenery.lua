-- The backdrop: layers that scroll faster the nearer they are.
local engine = require("engine")
local bitmaps, drawing = engine.bitmaps, engine.drawing

local WIDTH = drawing.width()
local SUN_X, HORIZON = 206, 184

-- Loading a path again costs only a look-up, and gives the same bitmap.
local function layer(name, y, speed)
  local image = bitmaps.load("art/" .. name .. ".png")
  local x = -(engine.time() * speed % WIDTH)
  drawing.bitmaps(image, { x, y, x + WIDTH, y })
end

local function draw_sun_on_water(time)
  for row = 1, 17 do
    local half = 27 - row + 7 * math.sin(time * 2 + row * 2.3)
    local x = SUN_X + 5 * math.sin(time * 1.3 + row * 1.7)
    drawing.fill_rect(x - half, HORIZON + row * 3, half * 2, 1, 0xffe2a0, 0.85 - row / 24)
  end
end

local function draw_train(time)
  local x = (time * 14 + 70) % 640 - 130
  drawing.bitmap(bitmaps.load("art/train.png"), x, 169)
  for puff = 0, 7 do
    local age = (time * 0.7 + puff / 8) % 1
    drawing.fill_circle(x + 116 - age * 50, 166 - math.sqrt(age) * 12, 1 + age * 4, 0xffd9d0, 0.55 * (1 - age))
  end
end

engine.on_draw(function()
  local time = engine.time()
  drawing.bitmap(bitmaps.load("art/sky.png"), 0, 0)
  layer("clouds", 0, 5)
  layer("mountains", HORIZON - 56, 3)
  layer("shore", HORIZON - 26, 11)
  draw_sun_on_water(time)
  draw_train(time)
  layer("bridge", 174, 30)
  layer("forest", 196, 85)
end)
