-- Runs the test kit around a test file's top level. No other script loads this part.
local host = ...
local getinfo, getlocal = host.debug.getinfo, host.debug.getlocal
local assert, next, type, xpcall = assert, next, type, xpcall
local _ENV = nil

local NO_STACK = "[]"

local function copy(library)
  local fields = {}
  for key, value in next, library do
    fields[key] = value
  end
  return fields
end

--- The kit has its own copies of the libraries, since a test may stub any function in them.
local kit_globals, parts = copy(host.base), {}
for _, name in next, { "debug", "math", "string", "table", "utf8" } do
  kit_globals[name] = copy(host[name])
end

--- Each file of the kit gets `host`. None is a file of the game, so stacks leave them out.
function kit_globals.require(name)
  if not parts[name] then
    parts[name] = assert(host.load_own(host.kit_source(name .. ".lua"), name, kit_globals))(host)
  end
  return parts[name]
end

--- The test file's `_ENV`, which the kit fills. The modules that it requires have the usual one.
host.test_globals = {}

function host.run_test_file(unit, source)
  local finish = host.uncounted(kit_globals.require, "kit")(source)
  finish({ returned = unit.chunk(), locals = unit.values, source = source })
end

--- Calls a function. If that raises, it gives the error with its stack: { value, inner, outer }.
function host.attempt(body)
  local inner, outer = NO_STACK, NO_STACK
  local ok, value = xpcall(body, function(raised)
    inner, outer = NO_STACK, host.stack_here()
    if getinfo(2, "f").func == host.pass_on then
      local _, stack = getlocal(2, 1)
      if type(stack) == "string" then inner = stack end
    end
    return raised
  end)
  if not ok then return { value = value, inner = inner, outer = outer } end
end

--- Reports what `attempt` gave, as if nothing had caught it. `place` serves where a tail call has left no stack.
function host.report(caught, place)
  local text = type(caught.value) == "string" and caught.value or host.describe(caught.value)
  host.report_caught(caught.outer == NO_STACK and place .. text or text, caught.inner, caught.outer)
end
