var N = 700000
# Bit operations: a CRC-16 over xorshift bytes, and a count of set bits.
var crc = 0xffff
var state = 0xace1
var ones = 0
for i = 0 ... N {
  state = state^((state<<7)&0xffff)
  state = state^(state>>9)
  state = state^((state<<8)&0xffff)
  crc = crc^(state&0xff)
  gosub shift
  var rest = crc
  while rest!=0 {
    rest = rest&(rest-1)
    ones = ones+1
  }
}
print (ones+crc)

sub shift
  for bit = 0 ... 8 {
    if crc&1 {
      crc = (crc>>1)^0xa001
    }else{
      crc = crc>>1
    }
  }
return
