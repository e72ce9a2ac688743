var N = 40
// Allocation: binary trees that are built, walked and dropped.
function build(depth) {
  var node = object_create()
  if (depth > 0) {
    node.left = build(depth - 1)
    node.right = build(depth - 1)
  }
  node.weight = depth
  return node
}
function weigh(node) {
  if (node.weight == 0) {
    return 1
  }
  return node.weight + weigh(node.left) + weigh(node.right)
}
var total = 0
repeat_times(N) {
  total = total + weigh(build(14))
}
print(total)
