var N = 60
// Sorting: quicksort and insertion sort on pseudo-random arrays.
function insertion(a, low, high) {
  for (var i = low + 1; i <= high; i = i + 1) {
    var item = array_get(a, i)
    var j = i - 1
    while (j >= low) {
      if (array_get(a, j) <= item) {
        break
      }
      array_set(a, j + 1, array_get(a, j))
      j = j - 1
    }
    array_set(a, j + 1, item)
  }
}
function quick(a, low, high) {
  if (high - low < 12) {
    insertion(a, low, high)
    return 0
  }
  var pivot = array_get(a, int((low + high) / 2))
  var i = low
  var j = high
  while (i <= j) {
    while (array_get(a, i) < pivot) {
      i = i + 1
    }
    while (array_get(a, j) > pivot) {
      j = j - 1
    }
    if (i <= j) {
      var held = array_get(a, i)
      array_set(a, i, array_get(a, j))
      array_set(a, j, held)
      i = i + 1
      j = j - 1
    }
  }
  quick(a, low, j)
  quick(a, i, high)
}
function run(n) {
  var seed = 7
  var check = 0
  for (var round = 0; round < n; round = round + 1) {
    var a = array_create()
    for (var i = 0; i < 20000; i = i + 1) {
      seed = (seed * 1103 + 12345) % 1000003
      array_push(a, seed)
    }
    quick(a, 0, a.size - 1)
    for (i = 0; i < array_size(a); i = i + 97) {
      check = (check * 31 + array_get(a, i)) % 1000003
    }
  }
  return check
}
print(int(run(N)))
