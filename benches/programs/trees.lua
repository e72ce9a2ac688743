local N = 40
-- Allocation: binary trees that are built, walked and dropped.
local function build(depth)
  if depth > 0 then return { left = build(depth - 1), right = build(depth - 1), weight = depth } end
  return { weight = depth }
end
local function weigh(node)
  if node.weight == 0 then return 1 end
  return node.weight + weigh(node.left) + weigh(node.right)
end
local total = 0
for _ = 1, N do total = total + weigh(build(14)) end
print(total)
