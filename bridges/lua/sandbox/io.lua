-- `io`, `dofile` and `loadfile`. A file of the game is read whole when it is opened, and what is written is logged.
local host = ...
local arguments = host.part("arguments")
local insides, raise, refuse = host.insides, host.raise, arguments.refuse
local find, match, sub = string.find, string.match, string.sub
local stdin, stdout, stderr = table.unpack(host.streams)

local READ_ONLY = "Read-only file system. A game saves with engine.files.save or engine.files.save_text"
local NOT_WRITABLE = "Bad file descriptor. A game saves with engine.files.save or engine.files.save_text"
local NO_FILE, BAD_FILE, NO_ACCESS, IS_FOLDER, INVALID, NO_SEEK, NO_WRITING = 2, 9, 13, 21, 22, 29, 30
local MAX_PATH, MAX_NUMERAL = 4096, 200

--- A file's state is { text, at, is_folder }. `at` counts the bytes that have been read. A closed one has no text.
local streams = { [stdin] = { text = "", at = 0 }, [stdout] = { text = "" }, [stderr] = { text = "" } }
local levels = { [stdout] = "info", [stderr] = "error" }
local input, output = stdin, stdout
local io = {}

function host.reset_io()
  input, output = stdin, stdout
end

local function state_of(file)
  return type(file) == "userdata" and (insides[file] or streams[file]) or nil
end

local function open_state(name, file)
  local state = state_of(file)
  if not state then refuse(name, 1, "FILE* expected, got " .. type(file)) end
  if not state.text then raise("attempt to use a closed file") end
  return state
end

-- Opening

--- Gives a file's bytes and its plain path; or nil, why not, and the number of that error.
local function fetch(path)
  if #path > MAX_PATH then return nil, "File name too long", NO_ACCESS end
  local kind, text, plain = host.read_file(path)
  if kind == "refused" then return nil, text, NO_ACCESS end
  if host.keep_file then host.part("indirect").note_read(path) end
  if kind == "file" then return text, plain end
  if kind == "folder" then return nil, "Is a directory", IS_FOLDER end
  return nil, "No such file or directory", NO_FILE
end

local function open(path, mode)
  if not find(mode, "^rb*$") then return nil, READ_ONLY, NO_WRITING end
  local text, problem, code = fetch(path)
  if not text and code ~= IS_FOLDER then return nil, problem, code end
  local file = debug.setmetatable(host.new_file(), host.file_metatable)
  insides[file] = { text = text or "", at = 0, is_folder = not text }
  return file
end

local function open_or_raise(path, mode)
  local file, problem = open(path, mode)
  return file or raise("cannot open file '" .. path .. "' (" .. problem .. ")")
end

function io.open(path, mode)
  path, mode = arguments.string("open", 1, path), mode == nil and "r" or arguments.string("open", 2, mode)
  if not find(mode, "^[rwa]%+?b*$") then refuse("open", 2, "invalid mode") end
  local file, problem, code = open(path, mode)
  if file then return file end
  return nil, path .. ": " .. problem, code
end

function io.tmpfile()
  return nil, READ_ONLY, NO_WRITING
end

function io.remove(path)
  return nil, arguments.string("remove", 1, path) .. ": " .. READ_ONLY, NO_WRITING
end

function io.rename(from, to)
  arguments.string("rename", 1, from)
  arguments.string("rename", 2, to)
  return nil, READ_ONLY, NO_WRITING
end

function io.type(...)
  if select("#", ...) == 0 then refuse("type", 1, "value expected") end
  local state = state_of((...))
  return state and (state.text and "file" or "closed file")
end

local function close(file)
  local state = open_state("close", file)
  if streams[file] then return nil, "cannot close standard file" end
  state.text, state.at = nil, 0
  return true
end

function io.__close(file)
  if io.type(file) == "file" then close(file) end
end

function io.__tostring(file)
  if io.type(file) == "closed file" then return "file (closed)" end
  return string.format("file (%p)", file)
end

-- Reading

--- As Lua's own, it takes all that could be part of a numeral, even if that turns out to be none.
local function read_number(state)
  local text = state.text
  local first = match(text, "^%s*()", state.at + 1)
  local at = match(text, "^[+-]?()", first)
  local after_prefix = match(text, "^0[xX]()", at)
  local digits = after_prefix and "^%x*()" or "^%d*()"
  local stop = match(text, digits, after_prefix or at)
  local has_digits = stop > (after_prefix or at)
  if sub(text, stop, stop) == "." then
    at, stop = stop + 1, match(text, digits, stop + 1)
    has_digits = has_digits or stop > at
  end
  if has_digits then stop = match(text, after_prefix and "^[pP][+-]?%d*()" or "^[eE][+-]?%d*()", stop) or stop end
  state.at = math.min(stop, first + MAX_NUMERAL) - 1
  return stop - first <= MAX_NUMERAL and tonumber(sub(text, first, stop - 1)) or nil
end

local function read_one(state, format, position)
  local text, at = state.text, state.at
  local count = type(format) == "number" and arguments.integer("read", position, format)
  local letter = not count and match(arguments.string("read", position, format), "^%*?([nlLa])")
  if not letter and not (count and count >= 0) then refuse("read", position, "invalid format") end
  if at >= #text then return letter == "a" and "" or nil end
  if letter == "n" then return read_number(state) end

  local line_end = (letter == "l" or letter == "L") and find(text, "\n", at + 1, true)
  state.at = line_end or (count and count < #text - at and at + count) or #text
  return sub(text, at + 1, line_end and letter == "l" and line_end - 1 or state.at)
end

local function read(file, ...)
  local state, count = open_state("read", file), select("#", ...)
  if levels[file] then return nil, "Bad file descriptor", BAD_FILE end
  if state.is_folder then return nil, "Is a directory", IS_FOLDER end
  if count <= 1 then return read_one(state, count == 0 and "l" or ..., 1) end
  local results = { ... }
  for index = 1, count do
    results[index] = read_one(state, results[index], index)
    if results[index] == nil then return table.unpack(results, 1, index) end
  end
  return table.unpack(results, 1, count)
end

local function end_of_lines(reader, first, ...)
  if first ~= nil then return first, ... end
  if ... then raise((...)) end
  if reader.closes then close(reader.file) end
end

local function lines(file, closes, ...)
  open_state("lines", file)
  local reader = table.pack(...)
  reader.file, reader.closes = file, closes
  local function iterator()
    if io.type(reader.file) ~= "file" then raise("file is already closed") end
    return end_of_lines(reader, read(reader.file, table.unpack(reader, 1, reader.n)))
  end
  insides[iterator] = reader
  return iterator
end

local function seek(file, whence, offset)
  local state = open_state("seek", file)
  whence = whence == nil and "cur" or arguments.string("seek", 1, whence)
  local from = whence == "set" and 0 or whence == "cur" and (state.at or 0) or whence == "end" and #state.text
  if not from then refuse("seek", 1, "invalid option '" .. whence .. "'") end
  local at = from + (offset == nil and 0 or arguments.integer("seek", 2, offset))
  if streams[file] then return nil, "Illegal seek", NO_SEEK end
  if at < 0 then return nil, "Invalid argument", INVALID end
  state.at = at
  return at
end

-- Writing

local function write(file, ...)
  open_state("write", file)
  local pieces = { ... }
  for index = 1, select("#", ...) do
    local piece = pieces[index]
    if math.type(piece) == "float" then piece = string.format("%.14g", piece) end
    pieces[index] = arguments.string("write", index, piece)
  end
  if not levels[file] then return nil, NOT_WRITABLE, BAD_FILE end
  host.write(levels[file], table.concat(pieces))
  return file
end

--- An unfinished line is logged when the callback ends, so a flush has nothing to do.
local function flush(file)
  open_state("flush", file)
  return true
end

io["file:close"], io["file:flush"], io["file:setvbuf"] = close, flush, flush
io["file:read"], io["file:seek"], io["file:write"] = read, seek, write
io["file:lines"] = function(file, ...) return lines(file, false, ...) end

-- The default files

local function chosen(name, file, mode)
  if type(file) == "string" or type(file) == "number" then return open_or_raise(file .. "", mode) end
  open_state(name, file)
  return file
end

--- No variable shows which statements share the default input. As users of the state, they all run again together.
local function default_input()
  if host.used_state then host.used_state() end
  if not state_of(input).text then raise("default input file is closed") end
  return input
end

function io.input(file)
  if host.used_state then host.used_state() end
  if file ~= nil then input = chosen("input", file, "r") end
  return input
end

function io.output(file)
  if file ~= nil then output = chosen("output", file, "w") end
  return output
end

function io.read(...) return read(default_input(), ...) end
function io.write(...) return write(output, ...) end
function io.flush() return flush(output) end
function io.close(...) return close(select("#", ...) == 0 and output or ...) end

function io.lines(path, ...)
  if path == nil then return lines(default_input(), false, ...) end
  local file = open_or_raise(arguments.string("lines", 1, path), "r")
  return lines(file, true, ...), nil, nil, file
end

-- Code

function io.loadfile(path, mode, ...)
  if path == nil then return load("", "=stdin", mode, ...) end
  path = arguments.string("loadfile", 1, path)
  local text, plain = fetch(path)
  if not text then return nil, "cannot open " .. path .. ": " .. plain end
  -- Lua skips a byte order mark, and then a first line that begins with "#".
  local first = match(text, "^\239\187\191()") or 1
  return load(sub(text, match(text, "^#[^\n]*()", first) or first), "@" .. plain, mode, ...)
end

local function all(...)
  return ...
end

function io.dofile(path)
  local chunk, problem = io.loadfile(path)
  if not chunk then error(problem, 0) end
  return all(chunk()) -- a tail call would take dofile's level off the stack
end

return io
