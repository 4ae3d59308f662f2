-- A windmill, which rests at night. Change SPEED or a colour, and save.
local engine = require("engine")
local scene = engine.scene

local SPEED = 1.2 -- radians a second

local mill = scene.group({ name = "mill" })
scene.mesh("cylinder", { parent = mill, position = { 0, 2, 0 }, scale = { 2, 4, 2 } }, { color = 0xf2e6d0 })
scene.mesh("cone", { parent = mill, position = { 0, 4.8, 0 }, scale = { 2.6, 1.6, 2.6 } }, { color = 0xb5452f })
scene.mesh("box", { parent = mill, position = { 0, 0.6, 0.95 }, scale = { 0.6, 1.2, 0.2 } }, { color = 0x5a3a22 })

local sails = scene.group({ name = "sails", parent = mill, position = { 0, 3.7, 1.4 } })
for arm = 0, 1 do
  local place = { parent = sails, rotation = { 0, 0, arm * math.pi / 2 }, scale = { 4.6, 0.5, 0.08 } }
  scene.mesh("box", place, { color = 0xd9b779, shadows = { "cast" } })
end

local angle = 0.5
local resting = false

engine.events.on("dusk", function() resting = true end)
engine.events.on("dawn", function() resting = false end)

engine.on_update(function(dt)
  if not resting then angle = angle + SPEED * dt end
  sails.rotation = { 0, 0, angle }
end)
