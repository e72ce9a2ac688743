# The rules that rules.elf starts with.
if ($temp > 27.5 && $door == "shut") {
  fan(2)
} else if ($temp < 12) {
  heater(true)
}

if ($soil < 30 && $raining == false) {
  water("bed 1", 20)
}
