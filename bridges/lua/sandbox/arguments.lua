-- Checks and converts arguments as Lua's own functions do, with the same errors.
local host = ...
local arguments = {}

function arguments.refuse(name, position, why)
  host.raise("bad argument #" .. position .. " to '" .. name .. "' (" .. why .. ")")
end

function arguments.number(name, position, value)
  return tonumber(value) or host.expect(name, position, value, "number")
end

function arguments.integer(name, position, value)
  return math.tointeger(arguments.number(name, position, value))
    or arguments.refuse(name, position, "number has no integer representation")
end

function arguments.string(name, position, value)
  if type(value) == "number" then return value .. "" end
  host.expect(name, position, value, "string")
  return value
end

return arguments
