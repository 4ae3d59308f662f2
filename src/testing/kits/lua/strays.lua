-- Finds what looks like a test and would never run. A plain function is run, and the rest fail with the reason.
local host = ...
local blocks, failures = require("blocks"), require("failures")

--- Where the body is, in a list of tests such as `{ name = "jumps", run = function() … end }`.
local BODY_KEYS = { run = true, fn = true, func = true, body = true }

local function is_test_name(name)
  return (string.find(name, "^[Tt]est") and not string.find(name, "^[Tt]esting")) or string.find(name, "_test$")
end

local function blank(text)
  return (string.gsub(text, "[^\n]+", " "))
end

--- The source without its comments and the text of its strings, on the same lines.
local function code_of(source)
  local parts, from = {}, 1
  while true do
    local start = string.find(source, "[-\"'[]", from)
    if not start then return table.concat(parts) .. string.sub(source, from) end
    local quote, stop = string.match(source, "^[\"']", start), start
    local level = string.match(source, "^%-%-%[(=*)%[", start) or string.match(source, "^%[(=*)%[", start)
    if level then
      stop = select(2, string.find(source, "]" .. level .. "]", start, true))
    elseif quote then
      repeat
        stop = string.find(source, "[\\" .. quote .. "]", stop + 1)
        local is_escape = string.sub(source, stop, stop) == "\\"
        if is_escape then stop = stop + 1 end
      until not is_escape
    elseif string.find(source, "^%-%-", start) then
      stop = string.find(source, "[\r\n]", start) or #source
    end
    local text = string.sub(source, start, stop)
    parts[#parts + 1], from = string.sub(source, from, start - 1) .. (stop > start and blank(text) or text), stop + 1
  end
end

local function line_of(value)
  local info = type(value) == "function" and debug.getinfo(value, "S")
  return info and info.source == "@" .. host.script and info.linedefined
end

--- The tests, and what they hold in variables: a loop can declare a function without ever naming it.
local function held_by(bodies)
  local held = {}
  for body in pairs(bodies) do
    held[body] = true
    for index = 1, type(body) == "function" and debug.getinfo(body, "u").nups or 0 do
      local _, value = debug.getupvalue(body, index)
      if type(value) == "function" or type(value) == "table" then held[value] = true end
    end
  end
  return held
end

--- `file` has the `source`, the `locals` of its outermost block, and what it `returned`.
return function(file)
  local bodies = blocks.bodies
  local held, strays, code = held_by(bodies), {}, nil

  local function is_named_again(name)
    code = code or code_of(file.source)
    if not string.find(name, "^[%a_][%w_]*$") then return false end
    local _, mentions = string.gsub(code, "%f[%w_]" .. name .. "%f[^%w_]", "")
    local _, definitions = string.gsub(code, "function%s+[%w_.:]-%f[%w_]" .. name .. "%s*%(", "")
    local _, assignments = string.gsub(code, "%f[%w_]" .. name .. "%s*=%s*function", "")
    local _, methods = string.gsub(code, "function%s+" .. name .. "[.:]", "")
    return mentions > math.max(definitions + assignments, 1) + methods
  end

  local function check(title, name, value, is_variable)
    local line = not held[value] and line_of(value)
    if not line or is_named_again(name) then return end
    local is_plain = is_variable and debug.getinfo(value, "u").nparams == 0
    strays[line .. " " .. name] = { title = title, line = line, body = is_plain and value }
  end

  local function check_table(title, suite, depth)
    if type(suite) ~= "table" or held[suite] or depth > 2 then return end
    for key, value in next, suite do
      local is_listed = math.type(key) == "integer"
      local name = is_listed and "[" .. key .. "]" or type(key) == "string" and key or ""
      local inner = title .. (is_listed and "" or ".") .. name
      local is_body = BODY_KEYS[name] and string.find(title, "]$")
      if is_listed or is_body or is_test_name(name) or string.find(name, " ") then check(inner, name, value) end
      check_table(inner, value, depth + 1)
    end
  end

  --- Any other table may be a fake, whose `test_point` the code under test calls.
  local function is_suite(name)
    if string.find(name, "^Test") or name == "tests" or string.find(name, "[Ss]uite$") then return true end
    return string.find(name, "^[%w_]+$") and string.find(file.source, "function%s+" .. name .. "[.:][Tt]est")
      and not is_named_again(name)
  end

  local function check_variable(name, value)
    if type(name) ~= "string" then return end
    if type(value) == "function" and is_test_name(name) then check(name, name, value, true) end
    if type(value) == "table" and is_suite(name) then check_table(name, value, 2) end
  end

  for name, value in next, host.base do
    check_variable(name, value)
  end
  for key, value in next, file.locals do
    check_variable(string.match(key, "^[^#]*"), value)
  end
  check_table("the returned table", file.returned, 1)
  if not next(bodies) and string.find(file.source, "%f[%w_.:]it%s*%(") then
    check("the returned function", "", file.returned)
  end

  -- The locals of inner blocks are gone by now, so they are looked for in the text.
  if string.find(file.source, "local%s+function%s+[%w_]-[Tt]est") then
    code = code or code_of(file.source)
    for position, name in string.gmatch(code, "local%s+()function%s+([%w_]+)") do
      if is_test_name(name) and not is_named_again(name) then
        local line = select(2, string.gsub(string.sub(code, 1, position), "\n", "")) + 1
        strays[line .. " " .. name] = strays[line .. " " .. name] or { title = name, line = line }
      end
    end
  end

  local sorted = {}
  for _, stray in pairs(strays) do
    sorted[#sorted + 1] = stray
  end
  table.sort(sorted, function(a, b) return a.line < b.line or (a.line == b.line and a.title < b.title) end)
  for _, stray in ipairs(sorted) do
    blocks.declare_function(failures.readable(stray.title), stray.line, stray.body or function()
      error(host.script .. ":" .. stray.line .. ": this looks like a test, but nothing runs it. "
        .. 'Declare it with it("name", function() … end), or give it another name.', 0)
    end)
  end
end
