-- LuaJIT's `bit`: it takes any number, and gives a signed 32-bit one.
local host = ...
local number, number_type, select = host.part("arguments").number, math.type, select

local ALL <const>, SIGN <const> = 0xffffffff, 0x80000000
--- Adding it rounds a float to a whole number, and leaves that in the low bits. So LuaJIT converts.
local ROUNDER <const> = 2.0 ^ 52 + 2.0 ^ 51

local bit = {}

--- Only its low 32 bits count.
local function bits(name, position, value)
  if number_type(value) == "integer" then return value end
  return (string.unpack("<i4", string.pack("<d", number(name, position, value) + ROUNDER)))
end

local function signed(value)
  return (value & ALL ~ SIGN) - SIGN
end

function bit.tobit(x) return signed(bits("tobit", 1, x)) end
function bit.bnot(x) return signed(~bits("bnot", 1, x)) end

local function fold(name, combine)
  bit[name] = function(x, ...)
    local result, count = bits(name, 1, x), select("#", ...)
    if count == 1 then return signed(combine(result, bits(name, 2, (...)))) end
    for index = 1, count do
      result = combine(result, bits(name, index + 1, (select(index, ...))))
    end
    return signed(result)
  end
end

fold("band", function(a, b) return a & b end)
fold("bor", function(a, b) return a | b end)
fold("bxor", function(a, b) return a ~ b end)

local function shift(name, move)
  bit[name] = function(x, count) return signed(move(bits(name, 1, x) & ALL, bits(name, 2, count) & 31)) end
end

shift("lshift", function(x, count) return x << count end)
shift("rshift", function(x, count) return x >> count end)
shift("arshift", function(x, count) return signed(x) >> count end)
shift("rol", function(x, count) return x << count | x >> 32 - count end)
shift("ror", function(x, count) return x >> count | x << 32 - count end)

function bit.bswap(x)
  return (string.unpack("<i4", string.pack(">I4", bits("bswap", 1, x) & ALL)))
end

--- A negative count gives capitals.
function bit.tohex(x, count)
  x, count = bits("tohex", 1, x) & ALL, count == nil and 8 or signed(bits("tohex", 2, count))
  return string.sub(string.format(count < 0 and "%08X" or "%08x", x), 9 - math.min(math.abs(count), 8))
end

host.remember(bit)
return bit
