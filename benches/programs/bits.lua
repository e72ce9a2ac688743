local N = 700000
-- Bit operations: a CRC-16 over xorshift bytes, and a count of set bits.
local function run(n)
  local crc, state, ones = 0xffff, 0xace1, 0
  for _ = 1, n do
    state = state ~ ((state << 7) & 0xffff)
    state = state ~ (state >> 9)
    state = state ~ ((state << 8) & 0xffff)
    crc = crc ~ (state & 0xff)
    for _ = 1, 8 do
      if crc & 1 ~= 0 then crc = (crc >> 1) ~ 0xa001 else crc = crc >> 1 end
    end
    local rest = crc
    while rest ~= 0 do
      rest = rest & (rest - 1)
      ones = ones + 1
    end
  end
  return ones + crc
end
print(run(N))
