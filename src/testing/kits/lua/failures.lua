-- How the kit fails a test: always at the test's own line.
local host = ...
local runner = host.built_in["engine.trestle_runner"]

local failures = {}

--- The innermost line that is running in `file`, or in any file of the game. It gives the line, and then its file.
function failures.line(file)
  for level = 2, math.huge do
    local frame = debug.getinfo(level, "Sl")
    if not frame then return nil end
    local name = string.match(frame.source, "^@(.*)")
    if name and name == (file or name) then return frame.currentline, name end
  end
end

--- As Lua begins an error's message.
function failures.place()
  local line, file = failures.line()
  return line and file .. ":" .. line .. ": " or ""
end

--- The engine takes only UTF-8.
function failures.readable(text)
  if utf8.len(text) then return text end
  return (string.gsub(text, "[\128-\255]", function(byte) return "\\" .. string.byte(byte) end))
end

function failures.raise(message)
  error(failures.place() .. message, 0)
end

--- For a mistake in the test itself, which `pcall` or `has_error` must not take for the error that it expects.
function failures.refuse(message)
  runner.fail(failures.readable(message))
  failures.raise(message)
end

--- Makes a table refuse the members that it lacks, of which the real module may have more.
function failures.complete(name, members)
  return setmetatable(members, {
    __index = function(_, key) failures.refuse(name .. "." .. tostring(key) .. " is not supported by trestle test") end,
  })
end

return failures
