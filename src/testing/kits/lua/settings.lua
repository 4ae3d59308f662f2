-- What a `.busted` file says that bears on a single test file: its `helper`, and its `lpath`.
local host = ...

local FILE = ".busted"

--- A file that declares its tests through the engine is no part of a busted suite.
return function(source)
  if not string.find(source, "%f[%w_]it%s*%(") and not string.find(source, "%f[%w_]describe%s*%(") then return {} end
  if not host.find_file(FILE) then return {} end
  local tasks = assert(load(host.read_source(FILE), "@" .. FILE, "t", host.base))() or {}
  local all, default = tasks._all or {}, tasks.default or {}
  return { helper = default.helper or all.helper, lpath = default.lpath or default.m or all.lpath or all.m }
end
