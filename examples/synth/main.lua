-- A tune plays by itself, and the keys A to K play along.
local engine = require("engine")
local drawing, input, synth = engine.drawing, engine.input, engine.synth

local KEYS = { "a", "s", "d", "f", "g", "h", "j", "k" }
local SCALE = { 60, 62, 64, 65, 67, 69, 71, 72 }
local TUNE = { 6, 8, 5, 3, 4, 6, 2, 1 }

local beat = 0
local bell = synth.create("sine", { release = 0.3 })
local lead = synth.create("square")
lead.volume = 0.1

local function next_note()
  beat = beat % #TUNE + 1
  bell:play(SCALE[TUNE[beat]], 0.2)
end

bell:on_silence(next_note)
next_note()

engine.on_update(function()
  for step, key in ipairs(KEYS) do
    if input.pressed(key) then lead:play(SCALE[step], 0.15) end
  end
end)

engine.on_draw(function()
  drawing.clear(0x1d2b53)
  for step, key in ipairs(KEYS) do
    local color = input.held(key) and 0xff77a8 or TUNE[beat] == step and 0xffec27 or 0xfff1e8
    drawing.fill_rect(step * 36 - 18, 60, 32, 120, color)
    drawing.text(key:upper(), step * 36 - 5, 164, 0x1d2b53)
  end
end)
