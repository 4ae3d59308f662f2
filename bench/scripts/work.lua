-- The loops that are timed. `api` is Trestle's binding, or the library's usual one.
return function(api, emit)
  local work, received = {}, 0

  local function sum_with(sum, turns)
    local total = 0.0
    for i = 1, turns do total = sum(total, 1.5, i, 0.25) end
    return total
  end
  local function own_sum(a, b, c, d) return a + b + c + d end
  function work.numbers(turns) return sum_with(api.sum, turns) end
  function work.own(turns) return sum_with(own_sum, turns) end

  function work.string(turns)
    local length, total = api.length, 0
    for _ = 1, turns do total = total + length("player_hit_sound") end
    return total
  end

  function work.struct(turns)
    local area, point, total = api.area, { x = 1.5, y = 2.5 }, 0
    for _ = 1, turns do total = total + area(point) end
    return total
  end

  local body = api.body()
  function work.method(turns)
    local total = 0
    for _ = 1, turns do total = total + body:push(1.5) end
    return total
  end
  function work.property(turns)
    local total = 0
    for _ = 1, turns do total = total + body.x end
    return total
  end

  api.keep(function(dt) received = received + dt end)
  function work.emit(turns)
    for i = 1, turns do emit("from lua", { x = i, y = 2.5, kind = "hit" }) end
  end
  function work.receive(hit) received = received + hit.x + hit.y + #hit.kind end
  function work.received()
    local total = received
    received = 0
    return total
  end

  function work.arithmetic(turns)
    local total = 0
    for i = 1, turns do total = total + (i % 7) * 0.5 end
    return total
  end
  local function fib(n) return n < 2 and n or fib(n - 1) + fib(n - 2) end
  function work.recursion(turns)
    local total = 0
    for _ = 1, turns do total = total + fib(12) end
    return total
  end
  function work.objects(turns)
    local total = 0
    for _ = 1, turns do
      local units = {}
      for i = 1, 50 do units[i] = { rank = i * 37 % 50, name = "unit" .. i } end
      table.sort(units, function(a, b) return a.rank < b.rank end)
      total = total + #units[1].name
    end
    return total
  end

  return work
end
