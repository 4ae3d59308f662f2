-- The module `say`, which holds the messages of a test's own assertions.
local texts, namespace, fallback = { en = {} }, "en", "en"

local say = {}

function say.set_namespace(_, name)
  namespace, texts[name] = name, texts[name] or {}
end

function say.set_fallback(_, name)
  fallback, texts[name] = name, texts[name] or {}
end

function say.set(_, key, text)
  texts[namespace][key] = text
end

return setmetatable(say, {
  __call = function(_, key, words)
    local text, index = texts[namespace][key] or texts[fallback][key], 0
    if text == nil or words == nil then return text end
    return (string.gsub(text, "%%([%%sd])", function(letter)
      if letter == "%" then return "%" end
      index = index + 1
      return tostring(words[index])
    end))
  end,
})
