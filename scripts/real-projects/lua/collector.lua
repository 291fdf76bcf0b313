for _, mode in ipairs({ "incremental", "generational" }) do
  collectgarbage(mode)
  local finalized = 0
  local weak = setmetatable({}, { __mode = "v" })
  local ephemerons = setmetatable({}, { __mode = "k" })
  local kept = {}
  local function churn()
    for i = 1, 20000 do
      local object = setmetatable({ "text " .. i }, { __gc = function() finalized = finalized + 1 end })
      weak[i], ephemerons[object] = object, { object }
      if i % 100 == 0 then kept[#kept + 1] = object end
    end
  end
  churn()
  for _ = 1, 3 do collectgarbage() end
  local function size(t) local n = 0 for _ in pairs(t) do n = n + 1 end return n end
  print(mode, finalized, size(weak), size(ephemerons), kept[#kept][1])
end

local revived
local function doom() setmetatable({ name = "phoenix" }, { __gc = function(object) revived = object end }) end
doom()
collectgarbage()
print(revived.name, collectgarbage("isrunning"))
