var N = 11
// Backtracking: the placements of N queens.
function place(row, n, columns, rising, falling) {
  if (row == n) {
    return 1
  }
  var found = 0
  for (var column = 0; column < n; column = column + 1) {
    if (!array_get(columns, column) && !array_get(rising, row + column) && !array_get(falling, row - column + n)) {
      array_set(columns, column, true)
      array_set(rising, row + column, true)
      array_set(falling, row - column + n, true)
      found = found + place(row + 1, n, columns, rising, falling)
      array_set(columns, column, false)
      array_set(rising, row + column, false)
      array_set(falling, row - column + n, false)
    }
  }
  return found
}
var total = 0
repeat_times(3) {
  total = total + place(0, N, array_create_repeated(false, N), array_create_repeated(false, 2 * N), array_create_repeated(false, 2 * N))
}
print(total)
