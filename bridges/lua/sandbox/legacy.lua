-- The functions of `math` and `table` that Lua 5.1 had.
local host = ...
local arguments, expect = host.part("arguments"), host.expect
local abs, exp, huge, log, number = math.abs, math.exp, math.huge, math.log, arguments.number

local MANTISSA_BITS, EXPONENT_MASK, EXPONENT_OF_HALF = 52, 0x7ff, 1022
--- A float whose exponent is within this is neither infinite nor denormal.
local SAFE_EXPONENT = 1000
--- From here on, exp(-x) is too small to count beside exp(x).
local LARGE = 20

local legacy = {}

function legacy.pow(x, y)
  return number("pow", 1, x) ^ number("pow", 2, y)
end

function legacy.log10(x)
  return log(number("log10", 1, x), 10)
end

local function frexp(x)
  if x == 0 or x ~= x or abs(x) == huge then return x, 0 end
  local bits = string.unpack("i8", string.pack("d", x))
  local stored = bits >> MANTISSA_BITS & EXPONENT_MASK
  if stored == 0 then
    local fraction, exponent = frexp(x * 2.0 ^ SAFE_EXPONENT)
    return fraction, exponent - SAFE_EXPONENT
  end
  bits = bits & ~(EXPONENT_MASK << MANTISSA_BITS) | EXPONENT_OF_HALF << MANTISSA_BITS
  return string.unpack("d", string.pack("i8", bits)), stored - EXPONENT_OF_HALF
end

function legacy.frexp(x)
  return frexp(number("frexp", 1, x) * 1.0)
end

--- In two steps, of which only the second can round, since 2 ^ exponent alone may not fit a float.
function legacy.ldexp(x, exponent)
  local fraction, own = frexp(number("ldexp", 1, x) * 1.0)
  local total = own + math.modf(number("ldexp", 2, exponent) * 1.0)
  total = math.max(-2 * SAFE_EXPONENT, math.min(total, 2 * SAFE_EXPONENT))
  return fraction * 2.0 ^ (total // 2) * 2.0 ^ (total - total // 2)
end

--- exp(x) - 1. Dividing by the logarithm cancels the rounding that would swamp a small result.
local function expm1(x)
  local power = exp(x)
  return power == 1 and x * 1.0 or (power - 1) * x / log(power)
end

--- exp(x) / 2, also where exp(x) is too large.
local function half_exp(x)
  local root = exp(x / 2)
  return root / 2 * root
end

function legacy.cosh(x)
  x = abs(number("cosh", 1, x) * 1.0)
  return x > LARGE and half_exp(x) or (exp(x) + exp(-x)) / 2
end

function legacy.sinh(x)
  x = number("sinh", 1, x) * 1.0
  if abs(x) > LARGE then return (x < 0 and -1 or 1) * half_exp(abs(x)) end
  return (expm1(x) - expm1(-x)) / 2
end

function legacy.tanh(x)
  x = number("tanh", 1, x) * 1.0
  if abs(x) > LARGE then return x < 0 and -1.0 or 1.0 end
  local grown = expm1(2 * x)
  return grown / (grown + 2)
end

function legacy.getn(list)
  expect("getn", 1, list, "table")
  return #list
end

function legacy.maxn(list)
  expect("maxn", 1, list, "table")
  local highest = 0
  for key in next, list do
    if type(key) == "number" and key > highest then highest = key end
  end
  return highest
end

function legacy.foreach(fields, visit)
  expect("foreach", 1, fields, "table")
  expect("foreach", 2, visit, "function")
  for key, value in next, fields do
    local result = visit(key, value)
    if result ~= nil then return result end
  end
end

function legacy.foreachi(list, visit)
  expect("foreachi", 1, list, "table")
  expect("foreachi", 2, visit, "function")
  for index = 1, #list do
    local result = visit(index, list[index])
    if result ~= nil then return result end
  end
end

return legacy
