local engine = require("engine")

engine.services.provide("numbers", function(request)
  local add, sum = engine[request.api].add, 0
  for _ = 1, request.turns do sum = sum + add(1, 2, 3, 4) end
  return sum
end)

engine.services.provide("string", function(request)
  local length, sum = engine[request.api].length, 0
  for _ = 1, request.turns do sum = sum + length("hello, world") end
  return sum
end)

engine.services.provide("back", function(request) return engine.native.call_host(request.turns) end)
