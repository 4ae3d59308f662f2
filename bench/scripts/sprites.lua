local engine = require("engine")
local drawing = engine.drawing
local image = engine.bitmaps.load("sprite.png")
local sprites = {}
for i = 0, 9999 do
  sprites[i + 1] = { x = i * 37 % 624 + 0.5, y = i * 91 % 464 + 0.5, vx = i % 7 - 3.25, vy = i % 5 - 2.25 }
end

engine.on_draw(function()
  local draw = drawing.bitmap
  drawing.clear(0x102030)
  for i = 1, #sprites do
    local s = sprites[i]
    local x, y = s.x + s.vx, s.y + s.vy
    if x < 0 or x > 624 then s.vx = -s.vx end
    if y < 0 or y > 464 then s.vy = -s.vy end
    s.x, s.y = x, y
    draw(image, x, y)
  end
end)
