local N = 150000
-- Objects and floats: five bodies under gravity.
local sqrt = math.sqrt
local function body(x, y, z, vx, vy, vz, mass)
  return { x = x, y = y, z = z, vx = vx, vy = vy, vz = vz, mass = mass }
end
local function advance(bodies, count, dt)
  for i = 1, count do
    local a = bodies[i]
    for j = i + 1, count do
      local b = bodies[j]
      local dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
      local squared = dx * dx + dy * dy + dz * dz
      local scale = dt / (squared * sqrt(squared))
      local pull = b.mass * scale
      a.vx = a.vx - dx * pull
      a.vy = a.vy - dy * pull
      a.vz = a.vz - dz * pull
      pull = a.mass * scale
      b.vx = b.vx + dx * pull
      b.vy = b.vy + dy * pull
      b.vz = b.vz + dz * pull
    end
  end
  for i = 1, count do
    local a = bodies[i]
    a.x = a.x + dt * a.vx
    a.y = a.y + dt * a.vy
    a.z = a.z + dt * a.vz
  end
end
local bodies = { body(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 40.0) }
for k = 1, 4 do bodies[k + 1] = body(5.0 * k, 0.0, 0.25 * k, 0.0, sqrt(8.0 / k), 0.0, 0.01 * k) end
for _ = 1, N do advance(bodies, 5, 0.01) end
print(math.floor(bodies[5].x * 1000))
