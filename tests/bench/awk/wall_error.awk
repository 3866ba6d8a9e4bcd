# Reads a true trajectory (TUM) in a U-shaped hall with the corners below, times `scale`. Prints the RMS error in
# centimetres beside straight walls, and how many inner and outer corners were taken. `offset` is the wanted distance
# from the wall on `side` to the body's centre. A pose is beside a wall when it is within 2 m of it, over 1.5 m (times
# `scale`) from its ends, and heads within 45° of along it. Where a robot that went straight on joins a wall is an end too.
BEGIN {
  n = split("0,0 14,0 14,9 9,9 9,5 5,5 5,9 0,9", corner, " ")
  for (i = 0; i < n; ++i) { split(corner[i + 1], xy, ","); X[i] = scale * xy[1]; Y[i] = scale * xy[2] }
  way = side == "right" ? 1 : -1
  last = -1
}
/^#/ { next }
{
  yaw = 2 * atan2($7, $8)
  for (i = 0; i < n; ++i) {
    dx = X[(i + 1) % n] - X[i]; dy = Y[(i + 1) % n] - Y[i]
    long = sqrt(dx * dx + dy * dy); dx /= long; dy /= long
    along = ($2 - X[i]) * dx + ($3 - Y[i]) * dy
    off = ($3 - Y[i]) * dx - ($2 - X[i]) * dy
    if (along < 1.5 * scale || along > long - 1.5 * scale || off < 0 || off > 2) continue
    if (way * (cos(yaw) * dx + sin(yaw) * dy) < 0.707) continue
    if (i != last) joined = last >= 0 && along > 1.7 * scale && along < long - 1.7 * scale ? along : -long
    if ((along - joined) ^ 2 >= (1.5 * scale) ^ 2) { sum += (off - offset) ^ 2; ++count }
    if (last >= 0 && i == (last + way + n) % n) { if (way * (last_dx * dy - last_dy * dx) > 0) ++inner; else ++outer }
    last = i; last_dx = dx; last_dy = dy
  }
}
END { printf "%.1f %d %d\n", 100 * sqrt(sum / count), inner, outer }
