var N = 700000
// Bit operations: a CRC-16 over xorshift bytes, and a count of set bits.
function run(n) {
  var crc = 0xffff
  var state = 0xace1
  var ones = 0
  for (var i = 0; i < n; i = i + 1) {
    state = state ^ ((state << 7) & 0xffff)
    state = state ^ (state >> 9)
    state = state ^ ((state << 8) & 0xffff)
    crc = crc ^ (state & 0xff)
    for (var bit = 0; bit < 8; bit = bit + 1) {
      if (crc & 1) {
        crc = (crc >> 1) ^ 0xa001
      } else {
        crc = crc >> 1
      }
    }
    var rest = crc
    while (rest != 0) {
      rest = rest & (rest - 1)
      ones = ones + 1
    }
  }
  return ones + crc
}
print(run(N))
