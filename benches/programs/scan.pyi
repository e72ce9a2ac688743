var N = 900
# Text scanning: the words and numbers of a log, a character at a time.
var text = ""
for line = 0 ... 200 {
  text = text+f"pump {line} speed {line*7%1450} ok;"
}
var total = 0
for round = 0 ... N {
  var words = 0
  var sum = 0
  var number = 0
  var word = ""
  for i = 0 ... len(text) {
    var c = text[i]
    if (c>="0")and(c<="9") {
      number = number*10+int(c)
    }else{
      if (c==" ")or(c==";") {
        if word=="pump" {
          words = words+100
        }else{
          if word!="" {
            words = words+1
          }
        }
        sum = sum+number
        number = 0
        word = ""
      }else{
        word = word+c
      }
    }
  }
  total = (total+words+sum)%1000003
}
print total
