-- What `require` finds in a test when the game has no such file: busted's own modules, and files under src/.
local host = ...
local failures, values = require("failures"), require("values")
local package = host.package
local search_files = package.searchers[2]

local source_path = "src/?.lua;src/?/?.lua;src/?/init.lua"

--- A game's module must not find more than it does in play, so only the test file can be the first to look there.
local is_source_used = false

local function search_source(name)
  if not is_source_used and host.calling_file() ~= host.script then return nil end
  local path = package.path
  package.path = source_path
  local loader, file = search_files(name)
  package.path = path
  if type(loader) ~= "function" then return nil end
  is_source_used = true
  return loader, file
end

local function run_helper(helper)
  local name = string.gsub(string.gsub(helper, "^%./", ""), "%.lua$", "")
  local result = host.base.require(name)
  if type(result) == "function" then failures.refuse(".busted: a helper that returns a function is not supported") end
end

--- `settings` are those of the `.busted` file.
return function(busted, settings)
  if settings.lpath then source_path = settings.lpath .. ";" .. source_path end
  local api = {}
  for name, value in pairs(busted) do
    api[name] = value
  end
  local modules = {
    busted = failures.complete("busted", api),
    ["busted.runner"] = function() end,
    luassert = busted.assert,
    ["luassert.assert"] = busted.assert,
    ["luassert.match"] = busted.match,
    ["luassert.mock"] = busted.mock,
    ["luassert.spy"] = busted.spy,
    ["luassert.stub"] = busted.stub,
    ["luassert.util"] = failures.complete("luassert.util", {
      callable = values.is_callable,
      deepcompare = function(a, b, ignore_eq) return not values.difference(a, b, ignore_eq) end,
    }),
    say = require("say"),
  }

  local function search_kit(name)
    local module = modules[string.gsub(name, "/", ".")]
    if module then return function() return module end end
    if string.find(name, "^busted[./]") or string.find(name, "^luassert[./]") then
      failures.refuse("the module " .. name .. " is not supported by trestle test")
    end
  end
  table.move({ search_source, search_kit }, 1, 2, #package.searchers + 1, package.searchers)
  if settings.helper then run_helper(settings.helper) end
end
