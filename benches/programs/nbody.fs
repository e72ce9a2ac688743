var N = 150000
// Objects and floats: five bodies under gravity.
function body(x, y, z, vx, vy, vz, mass) {
  var b = object_create()
  b.x = x
  b.y = y
  b.z = z
  b.vx = vx
  b.vy = vy
  b.vz = vz
  b.mass = mass
  return b
}
function advance(bodies, count, dt) {
  for (var i = 0; i < count; i = i + 1) {
    var a = array_get(bodies, i)
    for (var j = i + 1; j < count; j = j + 1) {
      var b = array_get(bodies, j)
      var dx = a.x - b.x
      var dy = a.y - b.y
      var dz = a.z - b.z
      var squared = dx * dx + dy * dy + dz * dz
      var scale = dt / (squared * sqrt(squared))
      var pull = b.mass * scale
      a.vx = a.vx - dx * pull
      a.vy = a.vy - dy * pull
      a.vz = a.vz - dz * pull
      pull = a.mass * scale
      b.vx = b.vx + dx * pull
      b.vy = b.vy + dy * pull
      b.vz = b.vz + dz * pull
    }
  }
  for_in(a, bodies) {
    a.x = a.x + dt * a.vx
    a.y = a.y + dt * a.vy
    a.z = a.z + dt * a.vz
  }
}
var bodies = array_create(body(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 40.0))
for (var k = 1; k < 5; k = k + 1) {
  array_push(bodies, body(5.0 * k, 0.0, 0.25 * k, 0.0, sqrt(8.0 / k), 0.0, 0.01 * k))
}
repeat_times(N) {
  advance(bodies, 5, 0.01)
}
print(floor(bodies.[4].x * 1000))
