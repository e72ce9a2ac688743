// Everything in context variables, some of them changed by a function: Collatz chains.
N = 90000
longest = 0
steps = 0
stats.odd = 0
function record() {
  steps = (steps + length) % 1000003
  if (length > longest) {
    longest = length
  }
}
for (start = 1; start <= N; start = start + 1) {
  n = start
  length = 0
  while (n != 1) {
    if (n % 2 == 0) {
      n = n / 2
    } else {
      n = 3 * n + 1
      stats.odd = stats.odd + 1
    }
    length = length + 1
  }
  record()
}
print(longest + steps + stats.odd)
