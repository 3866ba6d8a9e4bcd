// Coverage against time, stacked by robot.

const CHART_MARGIN = {left: 52, right: 16, top: 8, bottom: 22};

function formatTime(seconds) {
  const whole = Math.round(Math.abs(seconds));
  const parts = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60].slice(whole < 3600 ? 1 : 0);
  const text = parts.map((part, i) => String(part).padStart(i === 0 ? 1 : 2, "0")).join(":");
  return seconds < 0 && whole > 0 ? "−" + text : text;
}

// How far through the mission a point on the chart is.
function chartShareAt(canvas, x) {
  return (x - CHART_MARGIN.left) / (canvas.clientWidth - CHART_MARGIN.left - CHART_MARGIN.right);
}

function drawChart(canvas, account, time) {
  const context = freshContext(canvas);
  const {left, top} = CHART_MARGIN;
  const [right, bottom] = [canvas.clientWidth - CHART_MARGIN.right, canvas.clientHeight - CHART_MARGIN.bottom];
  const most = Math.max(account.mapped_m2, 4) * 1.05;
  const xOf = (share) => left + share * (right - left);
  const yOf = (area) => bottom - area / most * (bottom - top);

  let below = new Array(account.steps + 1).fill(0);
  const stack = (areas, colour) => {
    const above = below.map((area, step) => area + areas[step]);
    context.beginPath();
    above.forEach((area, step) => context.lineTo(xOf(step / account.steps), yOf(area)));
    for (let step = account.steps; step >= 0; --step) context.lineTo(xOf(step / account.steps), yOf(below[step]));
    context.fillStyle = colour;
    context.fill();
    below = above;
  };
  stack(below.map(() => account.known_before_m2), KNOWN_BEFORE);
  account.robots.forEach((robot, index) => stack(robot.seen_m2, colourOf(index)));

  const now = xOf(account.duration_s > 0 ? time / account.duration_s : 1);
  context.fillStyle = "#fffb";
  context.fillRect(now, top, right - now + 1, bottom - top);
  context.fillStyle = INK;
  context.fillRect(now - 0.75, top, 1.5, bottom - top);

  context.textAlign = "right";
  for (let area = 0; area <= most; area += roundBelow(most / 2.5)) {
    context.fillStyle = "#1c20261c";
    context.fillRect(left, Math.round(yOf(area)), right - left, 1);
    context.fillStyle = "#66707c";
    context.fillText(area === 0 ? "0 m²" : area, left - 6, yOf(area));
  }
  context.textAlign = "center";
  const tick = [1, 5, 10, 30, 60, 120, 300, 600, 1800, 3600].find((seconds) => account.duration_s / seconds <= 7) ??
      3600 * Math.ceil(account.duration_s / 3600 / 6);
  for (let seconds = 0; seconds < account.duration_s; seconds += tick) {
    context.fillText(formatTime(seconds), xOf(seconds / account.duration_s), bottom + 13);
  }
}
