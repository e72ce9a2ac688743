local N = 60
-- Sorting: quicksort and insertion sort on pseudo-random arrays.
local floor = math.floor
local function insertion(a, low, high)
  for i = low + 1, high do
    local item, j = a[i], i - 1
    while j >= low and a[j] > item do
      a[j + 1] = a[j]
      j = j - 1
    end
    a[j + 1] = item
  end
end
local function quick(a, low, high)
  if high - low < 12 then return insertion(a, low, high) end
  local pivot, i, j = a[floor((low + high) / 2)], low, high
  while i <= j do
    while a[i] < pivot do i = i + 1 end
    while a[j] > pivot do j = j - 1 end
    if i <= j then
      a[i], a[j] = a[j], a[i]
      i, j = i + 1, j - 1
    end
  end
  quick(a, low, j)
  quick(a, i, high)
end
local function run(n)
  local seed, check = 7, 0
  for _ = 1, n do
    local a = {}
    for i = 1, 20000 do
      seed = (seed * 1103 + 12345) % 1000003
      a[i] = seed
    end
    quick(a, 1, #a)
    for i = 1, #a, 97 do check = (check * 31 + a[i]) % 1000003 end
  end
  return check
end
print(run(N))
