-- luassert's grammar: `assert.is_not.same` and `match.is_string` are modifiers, and then one assertion or matcher.
local failures = require("failures")

local chains = {}

--- By kind and then by name: { callback, positive, negative }.
local registry = { modifier = {}, assertion = {}, matcher = {} }
chains.registry = registry

local function negate(state)
  state.mod = not state.mod
end
for _, word in ipairs({ "is", "are", "was", "has", "does" }) do
  registry.modifier[word] = { callback = function() end, is_bare = true }
end
registry.modifier["not"] = { callback = negate, is_bare = true }
registry.modifier.no = registry.modifier["not"]

--- The calls such as `assert.spy(s)` that no assertion has followed yet. Each is the state's origin: { place, text }.
chains.unfinished = {}

--- Dots and underscores are the same, and names have underscores too, so the longest name that fits is taken.
local function parse(kind, root, text)
  local words, modifiers, final = {}, {}, nil
  for word in string.gmatch(string.lower(text), "[^._]+") do
    words[#words + 1] = word
  end
  local last = #words
  while last > 0 do
    local first = 0
    local name
    repeat
      first = first + 1
      name = table.concat(words, "_", first, last)
    until first > last or registry[kind][name] or registry.modifier[name]
    if first > last then
      failures.refuse(root .. text .. ": there is no " .. kind .. ' or modifier "' .. words[last] .. '"')
    end
    if registry[kind][name] then
      final = final or registry[kind][name]
    else
      table.insert(modifiers, 1, registry.modifier[name])
    end
    last = first - 1
  end
  return modifiers, final
end

--- Gives the `__index` of `assert` or `match`. `finish(entry, state, arguments, text)` is called for a whole chain.
function chains.starter(kind, root, finish)
  -- A link never changes, so a test can keep one in a variable. Its parts are kept here, since any key is a word.
  local links, Link = setmetatable({}, { __mode = "k" }), {}

  local function link(text, fields, origin)
    local new = setmetatable({}, Link)
    links[new] = { text = text, fields = fields, origin = origin }
    return new
  end

  function Link:__index(key)
    local parts = links[self]
    return link(parts.text .. "." .. tostring(key), parts.fields, parts.origin)
  end

  function Link:__call(...)
    local parts, state, arguments = links[self], {}, table.pack(...)
    local text = (parts.origin and parts.origin.text or root) .. parts.text
    if parts.origin then chains.unfinished[parts.origin] = nil end
    for key, value in pairs(parts.fields) do
      state[key] = value
    end
    local modifiers, final = parse(kind, parts.origin and parts.origin.text or root, parts.text)
    local takes_arguments = false
    for _, modifier in ipairs(modifiers) do
      modifier.callback(state, final and { n = 0 } or arguments, 1)
      takes_arguments = takes_arguments or not modifier.is_bare
    end
    if final then return finish(final, state, arguments, text) end
    if not takes_arguments and arguments.n > 0 then
      failures.refuse(text .. "(…) checks nothing, as it names no " .. kind .. ". Add one, as in " .. text .. ".equal")
    end
    local origin = { place = failures.place(), text = text .. "(…)" }
    chains.unfinished[origin] = true
    return link("", state, origin)
  end

  return function(_, key)
    return link("." .. tostring(key), { mod = true })
  end
end

return chains
