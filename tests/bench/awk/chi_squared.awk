# Prints the chi-squared of the second g2o file's edges at the first one's vertices.
FNR == NR && $1 == "VERTEX_SE2" { x[$2] = $3; y[$2] = $4; yaw[$2] = $5 }

FNR < NR && $1 == "EDGE_SE2" {
  dx = x[$3] - x[$2]; dy = y[$3] - y[$2]
  ahead = cos(yaw[$2]) * dx + sin(yaw[$2]) * dy - $4
  left = cos(yaw[$2]) * dy - sin(yaw[$2]) * dx - $5
  u = cos($6) * ahead + sin($6) * left
  v = cos($6) * left - sin($6) * ahead
  w = atan2(sin(yaw[$3] - yaw[$2] - $6), cos(yaw[$3] - yaw[$2] - $6))
  sum += $7 * u * u + $10 * v * v + $12 * w * w + 2 * ($8 * u * v + $9 * u * w + $11 * v * w)
}

END { printf "%.3f\n", sum }
