-- Collatz chains, with the counters in locals, which is Lua's fastest way.
local N, longest, steps, odd = 90000, 0, 0, 0
local function record(length)
  steps = (steps + length) % 1000003
  if length > longest then longest = length end
end
for start = 1, N do
  local n, length = start, 0
  while n ~= 1 do
    if n % 2 == 0 then
      n = n / 2
    else
      n = 3 * n + 1
      odd = odd + 1
    end
    length = length + 1
  end
  record(length)
end
print(longest + steps + odd)
