local function try(source) print(pcall(load(source, "=case"))) end
try("local t = nil; return t.field")
try("return 1 + {}")
try("return 1 // 0")
try("return 2^53 | 1.5")
try("return ('x'):rep(-1), #5")
try("error('plain', 0)")
try("error()")
try("string.char(256)")
try("for i = 1, 10, 0 do end")
try("return setmetatable({}, { __add = function() error('inner') end }) + 1")
for _, source in ipairs({ "x = = 1", "goto nowhere", "local a <const> = 1; a = 2", "x = '\\u{110000000}'" }) do
  print(load(source, "=case"))
end

local function bottomless() return 1 + bottomless() end
local ok, message = pcall(bottomless)
print(ok, message:match("stack overflow"))
print(xpcall(error, function(fault) return fault.depth + 1 end, { depth = 41 }))
print(select("#", pcall(pcall, pcall, error, "deep")))
print(pcall(function()
  local first <close> = setmetatable({}, { __close = function(_, fault) print("unwinding", fault) end })
  error("through", 0)
end))
