# Cuts a CARMEN log of `scans` FLASER lines into three, `out`/part1.clf and so on, each with its odometry in a frame of
# its own.
BEGIN { split("17 -40 230", shift_x); split("-8 95 61", shift_y); split("2.1 -0.9 3.0", turn) }

function move(field, x, y) {
  x = $field; y = $(field + 1)
  $field = sprintf("%.6f", shift_x[part] + cos(turn[part]) * x - sin(turn[part]) * y)
  $(field + 1) = sprintf("%.6f", shift_y[part] + sin(turn[part]) * x + cos(turn[part]) * y)
  $(field + 2) = sprintf("%.6f", $(field + 2) + turn[part])
}

$1 == "FLASER" {
  part = 1 + int(3 * count / scans)
  count++
  move($2 + 3); move($2 + 6)
  print > (out "/part" part ".clf")
}
