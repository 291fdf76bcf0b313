local function permutations(items, n)
  if n <= 1 then return coroutine.yield(table.concat(items)) end
  for i = 1, n do
    items[n], items[i] = items[i], items[n]
    permutations(items, n - 1)
    items[n], items[i] = items[i], items[n]
  end
end
for word in coroutine.wrap(function() permutations({ "a", "b", "c", "d" }, 4) end) do io.write(word, " ") end
print()

local co = coroutine.create(function(a, b)
  local c = coroutine.yield(a + b)
  local ok, fault = pcall(function() error({ code = coroutine.yield(c * 2) }) end)
  return ok, fault.code
end)
for _, arguments in ipairs({ { 1, 2 }, { 10 }, { "late" }, {} }) do
  print(coroutine.resume(co, table.unpack(arguments)))
  print(coroutine.status(co))
end

local held = coroutine.create(function()
  local guard <close> = setmetatable({}, { __close = function() print("closed") end })
  coroutine.yield()
end)
coroutine.resume(held)
print(coroutine.close(held), coroutine.isyieldable())

local lazy = setmetatable({}, { __index = function(_, key) return coroutine.yield(key) end })
local ask = coroutine.wrap(function() return lazy.left .. lazy.right end)
print(ask(), ask("x"), ask("y"))
