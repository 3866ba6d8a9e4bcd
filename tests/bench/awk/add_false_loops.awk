# Copies a g2o graph and adds a tenth as many edges again, between poses chosen at random. Each claims that the two are
# at about the same place, with the information of one of the true loops. Takes `seed`.
function normal(sigma) { return sigma * sqrt(-2 * log(1 - rand())) * cos(6.283185307 * rand()) }

{ print }

$1 == "EDGE_SE2" {
  edges++
  if ($2 > last) last = $2
  if ($3 > last) last = $3
  if ($3 != $2 + 1) information[loops++] = $7 " " $8 " " $9 " " $10 " " $11 " " $12
}

END {
  srand(seed)
  while (added < edges / 10) {
    from = int(rand() * (last + 1)); to = int(rand() * (last + 1))
    if (from == to) continue
    print "EDGE_SE2", from, to, normal(0.3), normal(0.3), normal(0.17), information[int(rand() * loops)]
    added++
  }
}
