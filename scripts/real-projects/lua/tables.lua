-- With a number as its argument, this is also the benchmark's workload.
local size = tonumber(arg and arg[1]) or 5000
local state, values = 1, {}
for i = 1, size do
  state = (state * 1103515245 + 12345) % 2147483648
  values[i] = state % 100003
end
table.sort(values, function(a, b) return a > b end)
print(values[1], values[size // 2], values[size])

local counts, distinct = {}, 0
for _, value in ipairs(values) do
  local key = "k" .. value % 997
  if not counts[key] then distinct = distinct + 1 end
  counts[key] = (counts[key] or 0) + math.sqrt(value)
end
print(distinct, string.format("%.6f", counts.k1 or 0))

local Vector = {}
Vector.__index = Vector
local function vector(x, y) return setmetatable({ x = x, y = y }, Vector) end
Vector.__add = function(a, b) return vector(a.x + b.x, a.y + b.y) end
Vector.__lt = function(a, b) return a.x < b.x end
Vector.__tostring = function(v) return ("(%d, %.1f)"):format(v.x, v.y) end
local total = vector(0, 0)
for i = 1, size do total = total + vector(i, 0.5) end
print(total, total < vector(0, 0))

local list = { "b", "d" }
table.insert(list, 1, "a")
table.insert(list, 3, "c")
print(table.remove(list), table.concat(table.move(list, 1, 3, 2), " "), rawlen(list))
math.randomseed(7)
print(math.random(1000), math.random(1000))
