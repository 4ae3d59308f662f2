local engine = require("engine")
local work = require("work")(engine.bench, engine.events.emit)
engine.services.provide("lua", function(request) return work[request.work](request.turns) end)
engine.events.on("from javascript", work.receive)
