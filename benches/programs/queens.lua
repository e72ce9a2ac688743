local N = 11
-- Backtracking: the placements of N queens.
local function place(row, n, columns, rising, falling)
  if row > n then return 1 end
  local found = 0
  for column = 1, n do
    if not columns[column] and not rising[row + column] and not falling[row - column + n] then
      columns[column], rising[row + column], falling[row - column + n] = true, true, true
      found = found + place(row + 1, n, columns, rising, falling)
      columns[column], rising[row + column], falling[row - column + n] = false, false, false
    end
  end
  return found
end
local function flags(count)
  local list = {}
  for i = 1, count do list[i] = false end
  return list
end
local total = 0
for _ = 1, 3 do total = total + place(1, N, flags(N), flags(2 * N), flags(2 * N)) end
print(total)
