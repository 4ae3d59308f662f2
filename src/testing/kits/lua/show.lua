-- Values, and the difference between two, as text for a person to read.
local host = ...
local failures, values = require("failures"), require("values")
local runner = host.built_in["engine.trestle_runner"]

local WIDTH, MAX_DEPTH, MAX_FIELDS = 80, 12, 2000

local show = {}

local function quoted(text)
  return failures.readable((string.gsub(string.format("%q", text), "\\\n", "\\n")))
end

--- `tostring` keeps 14 digits, so two numbers that differ could look alike.
local function number_text(number)
  local text = tostring(number)
  if tonumber(text) == number or not tonumber(text) then return text end
  text = string.format("%.16g", number)
  return tonumber(text) == number and text or string.format("%.17g", number)
end

local function brief(value)
  if type(value) == "string" then return quoted(value) end
  if type(value) == "number" then return number_text(value) end
  local ok, text = pcall(tostring, value)
  return ok and failures.readable(text) or type(value)
end

local function key_text(key)
  return type(key) == "string" and string.match(key, "^[%a_][%w_]*$") or "[" .. brief(key) .. "]"
end

--- The items of a list, and then the other fields in order, each as { label, value }.
local function fields_of(object)
  local fields, others = {}, {}
  while rawget(object, #fields + 1) ~= nil do
    fields[#fields + 1] = { "", rawget(object, #fields + 1) }
  end
  for key, item in next, object do
    local is_item = math.type(key) == "integer" and key >= 1 and key <= #fields
    if not is_item then others[#others + 1] = { key_text(key) .. " = ", item } end
  end
  table.sort(others, function(a, b) return a[1] < b[1] end)
  return table.move(others, 1, #others, #fields + 1, fields)
end

--- `walk` has the tables that are open, and how many more fields may be shown. `spread` gives each field a line.
local function render(value, walk, depth, spread)
  if type(value) ~= "table" then return brief(value) end
  if walk.open[value] then return "<cycle>" end
  local own_text = values.metamethod(value, "__tostring") and brief(value)
  if own_text and not spread then return own_text end
  if depth > MAX_DEPTH or walk.left <= 0 then return "{…}" end
  local parts = {}
  walk.open[value] = true
  for index, field in ipairs(fields_of(value)) do
    walk.left = walk.left - 1
    parts[index] = walk.left < 0 and "…" or field[1] .. render(field[2], walk, depth + 1)
    if walk.left < 0 then break end
  end
  walk.open[value] = nil
  if #parts == 0 then return own_text or "{}" end
  local line = "{ " .. table.concat(parts, ", ") .. " }"
  if not spread and #line <= WIDTH then return line end
  return "{\n  " .. string.gsub(table.concat(parts, "\n"), "\n", "\n  ") .. "\n}"
end

function show.value(value, spread)
  return render(value, { open = {}, left = MAX_FIELDS }, 0, spread)
end

--- Arguments or results, as `table.pack` gives them.
function show.list(list)
  local parts = {}
  for index = 1, list.n do
    parts[index] = show.value(list[index])
  end
  return "(" .. table.concat(parts, ", ") .. ")"
end

local function lines_of(value)
  if type(value) ~= "string" then return show.value(value, true) end
  return (string.gsub(value, "[^\n]*\n?", function(line) return line ~= "" and quoted(line) .. "\n" or "" end))
end

--- A table that needs many lines is left to the lines below.
local function in_heading(value, has_lines)
  local text = show.value(value)
  return has_lines and string.find(text, "\n") and "{…}" or text
end

--- `found` is where they differ, as `values.difference` gives it.
function show.difference(expected, actual, found)
  local path = ""
  for _, key in ipairs(found) do
    path = string.gsub(key_text(key), "^[^[]", ".%0") .. path
  end
  local before, after = lines_of(expected), lines_of(actual)
  local is_long = type(expected) == "table" or string.find(before, "\n.") or string.find(after, "\n.")
  local has_lines = is_long and type(expected) == type(actual) and before ~= after
  local heading = (path ~= "" and "at " .. string.gsub(path, "^%.", "") .. ": " or "")
    .. "expected " .. in_heading(found.expected, has_lines) .. (found.within and " ± " .. found.within or "")
    .. ", got " .. in_heading(found.actual, has_lines) .. (found.reason and " (" .. found.reason .. ")" or "")
  if not has_lines then return heading end
  return heading .. "\n" .. runner.difference((string.gsub(before, "\n$", "")), (string.gsub(after, "\n$", "")))
end

return show
