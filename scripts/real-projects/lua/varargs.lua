local function describe(...)
  local packed = table.pack(...)
  for i = 1, packed.n do packed[i] = math.type(packed[i]) or type(packed[i]) end
  return select("#", ...), table.concat(packed, ",")
end
print(describe())
print(describe(1, 2.5, nil, "s", print, nil))

local function sum(first, ...) return first and first + sum(...) or 0 end
local numbers = {}
for i = 1, 180 do numbers[i] = i end
print(sum(table.unpack(numbers)), select(-2, table.unpack(numbers)))
print((table.unpack(numbers)), math.max(table.unpack(numbers, 5, 50)))
print(string.char(table.unpack(numbers, 65, 90)), ("hello"):byte(1, -1))
print(setmetatable({}, { __call = function(_, ...) return ... end })("a", nil, "c"))
