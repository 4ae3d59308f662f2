// A game that uses all that the bridge keeps outside Lua's memory, and logs addresses and the collector's work.
const main = ({ body, value, fault }) => `local engine = require("engine")
local shapes = require("shapes")
local hero = { x = 0, speed = ${value + 1}, bag = { ${"{}, ".repeat(value % 3)} } }
local KILOBYTE, kept, deeds = ("x"):rep(1000), {}, {}
${value % 2 ? "local spare = { engine.bitmaps.create(1, 1), function() return hero end }" : ""}
function deeds.bitmap()
  kept.bitmap = engine.bitmaps.create(2, 3)
  print(kept.bitmap.height, kept.bitmap.copy, kept.bitmap:copy().width)
end
function deeds.destroy() if kept.bitmap then kept.bitmap:destroy() print(kept.bitmap.alive) end end
function deeds.voice()
  local voice = engine.audio.tone(440, 0.05)
  print(voice.playing, voice.stop, pcall(function() return voice.stpo end))
end
function deeds.wait()
  for turn = 1, 3 do engine.timers.wait(0.04) print("woke", turn, ${body}, {}) end
end
function deeds.require() print(require("late").where()) end
function deeds.forge() print(debug.traceback(), pcall(load("require('engine').frame(1)", "@late.lua"))) end
function deeds.list()
  local list = engine.random.choice({ engine.list({ 1, nil, 3 }) })
  print(#list, list)
end
function deeds.garbage()
  for index = 1, 40 do
    setmetatable({ KILOBYTE:rep(100 + index) }, index % 10 == 0 and { __gc = function() print("gc", index) end } or nil)
  end
end
function deeds.grow() kept.large = not kept.large and KILOBYTE:rep(3000) end
function deeds.hoard() engine.timers.wait(0) while true do kept[#kept + 1] = KILOBYTE:rep(1000) end end
function deeds.torn()
  warn("never ", "ended")
  local function dive(depth) return depth == 0 and require("greedy") or ("x"):gsub("x", function() dive(depth - 1) end) end
  dive(150)
end
for _, name in ipairs({ ${[...DEEDS, ...ENDS].map((name) => `"${name}"`).join(", ")} }) do
  engine.events.on(name, function() deeds[name]() end)
end
engine.on_update(function()
  hero.x = hero.x + hero.speed${body % 2 ? " + #kept" : ""}
  print(${body}, hero.x, shapes.area(), {}, math.random(100), collectgarbage("count"))
end)
${fault ? 'engine.audio.tone(1, 1):stop() require("late") error("fault")' : ""}`;

const DEEDS = ["bitmap", "destroy", "voice", "wait", "require", "forge", "list", "garbage", "grow"];
const ENDS = ["hoard", "torn"];

export const game = {
  deeds: DEEDS,
  ends: ENDS,
  observe: (host) =>
    host.stats().scripts.flatMap(({ running }) => (running ? host.evaluate("main.lua", "spare, {}") : [])),
  filesOf: (version) => ({
    "main.lua": main(version),
    "shapes.lua": `local sides = { ${version.module + 2} }\nreturn { area = function() return sides[1] ^ 2 end }`,
    "late.lua": "return { where = function() return debug.traceback(), {} end }",
    "greedy.lua": 'return ("z"):rep(1 << 28)',
  }),
};
