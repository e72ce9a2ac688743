// The water that each bed needs to bring its soil back to 40%.
function litres(bed) {
  return max(0, 40 - bed.soil) * bed.area * 0.25
}

var total = 0
for_in (bed, beds) {
  print(bed.crop + ":", fformat("%.1f l", litres(bed)))
  total = total + litres(bed)
}
print("total:", fformat("%.1f l", total))
