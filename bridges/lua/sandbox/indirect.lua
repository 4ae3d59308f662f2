-- Under the rule "keep": tells reload/indirect.ts of the code that a top level makes out of the files that it reads.
local host = ...
local globals, files_read = host.base, host.files_read

--- By the name of a module that a searcher found: the files that were read for it, each once.
local files_of = {}
local indirect = {}

function indirect.note_read(path)
  if host.is_loading() then files_read[#files_read + 1] = path end
end

function indirect.note_chunk(chunk, ...)
  if type(chunk) ~= "string" or not host.is_loading() then return end
  if select("#", ...) > 0 and not rawequal(..., globals) then return end
  -- Such chunks may share globals that no file of the program names. As users of the state, they run again together.
  host.used_state()
  host.use_chunk(chunk)
end

--- The module has run, and what was read after `mark` was read for it.
function indirect.note_module(name, mark)
  local files, seen = {}, {}
  for index = mark + 1, #files_read do
    local path = files_read[index]
    if not seen[path] then seen[path], files[#files + 1] = true, path end
  end
  files_of[name] = files
  host.use_module(name, true)
end

--- Reading a module's files again makes this statement follow them too.
function indirect.note_require(name)
  if not files_of[name] or not host.is_loading() or not host.use_module(name, false) then return end
  for _, path in ipairs(files_of[name]) do
    host.read_file(path)
    indirect.note_read(path)
  end
end

return indirect
