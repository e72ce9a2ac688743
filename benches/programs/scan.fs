var N = 900
// Text scanning: the words and numbers of a log, a character at a time.
function scan(text) {
  var words = 0
  var sum = 0
  var number = 0
  var word = ""
  var size = len(text)
  for (var i = 0; i < size; i = i + 1) {
    var c = substr(text, i, 1)
    if ((c >= "0") && (c <= "9")) {
      number = number * 10 + int(c)
    } else if ((c == " ") || (c == ";")) {
      if (word == "pump") {
        words = words + 100
      } else if (word != "") {
        words = words + 1
      }
      sum = sum + number
      number = 0
      word = ""
    } else {
      word = word + c
    }
  }
  return words + sum
}
var text = ""
for (var line = 0; line < 200; line = line + 1) {
  text = text + "pump " + line + " speed " + (line * 7) % 1450 + " ok;"
}
var total = 0
repeat_times(N) {
  total = (total + scan(text)) % 1000003
}
print(total)
