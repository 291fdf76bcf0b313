local function counter(step)
  local count = 0
  return function() count = count + step return count end, function() return count end
end
local up, peek = counter(3)
up() up()
print(up(), peek())

local each = {}
for i = 1, 4 do each[i] = function() i = i * 2 return i end end
for _, f in ipairs(each) do print(f(), f()) end

local function fib(n) return n < 2 and n or fib(n - 1) + fib(n - 2) end
local function countdown(n) if n == 0 then return "landed" end return countdown(n - 1) end
print(fib(22), countdown(200000))

local env = { x = 6 }
print(load("local y = ... return x * y", "chunk", "t", env)(7))
print(load(string.dump(function(a, b) return a // b, a % b, a / b, a ^ 2 end))(-7, 2))
print(debug.getupvalue(peek, 1))

for i = 1, 3 do
  for j = 1, 3 do
    if i == j then goto continue end
    io.write(i << j, " ", ~i & 0xff, "; ")
    ::continue::
  end
end
print(math.maxinteger + 1 == math.mininteger, math.tointeger(2 ^ 53), 1e308 * 10, -7 // 0.0, math.ult(1, -1))
