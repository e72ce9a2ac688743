# Climate and watering for each greenhouse.

if ($temp > 26) {
  vents("open")
} else {
  vents("closed")
}

# name: frost
if ($temp < 8) {
  alert("cold night", $temp)
}

if ($humidity > 93 && $temp > 12) {
  alert("risk of mould", $humidity)
}

if ($currentTime matchCron "30 6,19 * * *" && $soil < 36) {
  water(10)
}
