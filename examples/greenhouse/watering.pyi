# Waters the dry beds one after another, since the pump can feed only one.
print f"{house}: pump on"
for i = 0 ... len(beds) {
  if beds[i]["soil"]<36 {
    gosub water
  }
}
print f"{house}: pump off"

sub water
  var minutes = (40 - beds[i]["soil"])//2
  print f"valve {i + 1} ({beds[i]['crop']}) open for {minutes} min"
  sleep 0.1  # stands in for those minutes
return
