# Scores a true trajectory by BARN's rules, and prints: world, success (0 or 1), collisions, score and time.
# Takes world, reference_m and collisions as variables.
NR == 1 { x0 = $2; y0 = $3 }
began == "" && ($2 - x0) ^ 2 + ($3 - y0) ^ 2 >= 0.1 ^ 2 { began = $1 }
ended == "" && ($2 + 2.25) ^ 2 + ($3 - 13) ^ 2 <= 1 { ended = $1 }
END {
  time = ended == "" ? -1 : ended - began
  success = time >= 0 && time <= 100 && collisions == 0
  best = reference_m / 2
  clipped = time < 2 * best ? 2 * best : time > 8 * best ? 8 * best : time
  print world, success, collisions, success * best / clipped, time
}
