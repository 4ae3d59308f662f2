-- Blasts, sparks, floating points and sound. It only listens: the game plays the same without it.
local engine = require("engine")
local music = require("music")
local audio, drawing, events = engine.audio, engine.drawing, engine.events

local SPARK_COLORS = { 0xffffff, 0xffe066, 0xff9436 }

local blast_sheet = engine.bitmaps.load("art/blast.png")
local effects = {}
local beat = 0

audio.set_volume(0.65) -- leaves room for several blasts at once

--- How to draw each kind of effect, as its `age` goes from 0 to 1.
local DRAW = {}

function DRAW.blast(blast, age)
  drawing.bitmap(blast_sheet:region(math.floor(age * 8) * 32, 0, 32, 32), blast.x - 16, blast.y - 16)
  drawing.circle(blast.x, blast.y, 8 + math.sqrt(age) * 18, 0xfff2c8, 0.6 * (1 - age) ^ 2)
end

function DRAW.spark(spark, age)
  local reach = spark.reach * (1 - (1 - age) ^ 2)
  local x, y = spark.x + math.cos(spark.angle) * reach, spark.y + math.sin(spark.angle) * reach + 14 * age ^ 2
  local size = age < 0.5 and 2 or 1
  drawing.fill_rect(x, y, size, size, SPARK_COLORS[math.floor(age * #SPARK_COLORS) + 1])
end

function DRAW.points(points, age)
  local y, options = points.y - 18 - age * 12, { align = "center", alpha = 3 * (1 - age) }
  drawing.text(points.text, points.x + 1, y + 1, 0x1a1030, options)
  drawing.text(points.text, points.x, y, 0xfff2c8, options)
end

function DRAW.flash(_, age)
  drawing.fill_rect(0, 0, drawing.width(), drawing.height(), 0xffe8d8, 0.5 * (1 - age))
end

local function add(kind, seconds, effect, delay)
  effect.kind, effect.seconds, effect.start = kind, seconds, engine.time() + (delay or 0)
  table.insert(effects, effect)
end

local function sparks(at, count, reach)
  for _ = 1, count do
    local spark = { x = at.x, y = at.y, angle = math.random() * 2 * math.pi, reach = (0.4 + math.random()) * reach }
    add("spark", 0.3 + math.random() * 0.5, spark)
  end
end

local function explode(at, size)
  add("blast", 0.45, { x = at.x, y = at.y })
  for extra = 1, size // 8 - 3 do
    add("blast", 0.45, { x = at.x + math.random(-20, 20), y = at.y + math.random(-12, 12) }, extra * 0.08)
  end
  sparks(at, size // 2, size + 6)
end

local function play(name, at, pitch)
  audio.play(audio.load("sounds/" .. name .. ".wav"), { pan = at.x / drawing.width() - 0.5, pitch = pitch })
end

events.on("enemy_hit", function(hit)
  sparks(hit, 3, 12)
  play("hit", hit)
end)

events.on("enemy_destroyed", function(enemy)
  explode(enemy, enemy.size)
  add("points", 0.8, { x = enemy.x, y = enemy.y, text = tostring(enemy.points) })
  play("blast", enemy, enemy.size > 30 and 0.6 or 0.9 + math.random() * 0.3)
end)

events.on("star_caught", function(star)
  sparks(star, 14, 24)
  add("points", 0.8, { x = star.x, y = star.y, text = "POWER" })
  play("star", star)
end)

events.on("player_crashed", function(plane)
  explode(plane, 56)
  add("flash", 0.25, {})
  play("crash", plane)
end)

engine.timers.every(music.BEAT, function()
  music.play(beat)
  beat = beat + 1
end)

engine.on_draw(function()
  local now, remaining = engine.time(), {}
  for _, effect in ipairs(effects) do
    local age = (now - effect.start) / effect.seconds
    if age < 1 then
      if age >= 0 then DRAW[effect.kind](effect, age) end
      table.insert(remaining, effect)
    end
  end
  effects = remaining
end)
