# Takes the true and then the estimated TUM trajectory of each robot in one map. Moves the estimates, as one rigid body,
# to fit the truth, and prints the greatest distance left. A wrong merge leaves metres.
FNR == 1 { is_truth = !is_truth }

is_truth { true_x[sprintf("%.1f", $1)] = $2; true_y[sprintf("%.1f", $1)] = $3; next }

sprintf("%.1f", $1) in true_x {
  n++
  sum_ax += ax[n] = $2; sum_bx += bx[n] = true_x[sprintf("%.1f", $1)]
  sum_ay += ay[n] = $3; sum_by += by[n] = true_y[sprintf("%.1f", $1)]
}

END {
  if (!n) exit 1
  for (i = 1; i <= n; i++) {
    ax[i] -= sum_ax / n; ay[i] -= sum_ay / n; bx[i] -= sum_bx / n; by[i] -= sum_by / n
    dot += ax[i] * bx[i] + ay[i] * by[i]; cross += ax[i] * by[i] - ay[i] * bx[i]
  }
  c = cos(atan2(cross, dot)); s = sin(atan2(cross, dot))
  for (i = 1; i <= n; i++) {
    square = (c * ax[i] - s * ay[i] - bx[i]) ^ 2 + (s * ax[i] + c * ay[i] - by[i]) ^ 2
    if (square > worst) worst = square
  }
  printf "%.3f\n", sqrt(worst)
}
