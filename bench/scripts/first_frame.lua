local engine = require("engine")
engine.on_draw(function() engine.print_log("first frame") end)
