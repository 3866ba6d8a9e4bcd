// One map as it was at a moment of the mission.

// The colours of map.png, which colour-blind readers can tell apart too.
const PALETTE = [[0, 114, 178], [213, 94, 0], [0, 158, 115], [204, 121, 167], [230, 159, 0], [86, 180, 233],
                 [120, 70, 190], [150, 140, 20]];
const INK = "#1c2026";
const BAD = "#c62828";
const KNOWN_BEFORE = "#b9c0c8";

const colourOf = (robot) => `rgb(${PALETTE[robot % PALETTE.length]})`;

// Empties a canvas, and returns a context that draws sharply in CSS pixels.
function freshContext(canvas) {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = "12px system-ui, sans-serif";
  context.textBaseline = "middle";
  context.lineJoin = context.lineCap = "round";
  return context;
}

// The greatest of 1, 2, 5, 10, 20 and so on that is at most `limit`.
function roundBelow(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * [5, 2, 1].find((factor) => factor === 1 || factor * power <= limit);
}

// The poses of a piece of path up to `time`. A robot makes no keyframes while it stands, so after a long wait it moves
// only just before the next.
function posesUntil(poses, time) {
  const LONGEST_MOVE_S = 3;
  const next = poses.findIndex((pose) => pose[0] > time);
  if (next <= 0) return next < 0 ? poses : [];
  const [from, to] = [poses[next - 1], poses[next]];
  const share = Math.max(0, 1 - (to[0] - time) / Math.min(to[0] - from[0], LONGEST_MOVE_S));
  const turn = Math.atan2(Math.sin(to[3] - from[3]), Math.cos(to[3] - from[3]));
  const between = (i) => from[i] + share * (to[i] - from[i]);
  return [...poses.slice(0, next), [time, between(1), between(2), from[3] + share * turn]];
}

class MapView {
  constructor(account, map, canvas) {
    Object.assign(this, {account, map, canvas});
    this.picture = Object.assign(document.createElement("canvas"), {width: map.width, height: map.height});
    this.image = new ImageData(map.width, map.height);
    const [x, y] = map.origin;
    const places = [...account.unreached, ...account.goals].filter((place) => place.map === map.id);
    const points = [[x, y], [x + map.width * map.resolution, y + map.height * map.resolution]];
    // A goal far off the map would shrink the map to a dot.
    const reach = Math.max(map.width, map.height) * map.resolution;
    const isNear = (at) => at.every((value, i) => value > points[0][i] - reach && value < points[1][i] + reach);
    points.push(...places.map((place) => place.at).filter(isNear));
    this.low = [0, 1].map((i) => Math.min(...points.map((point) => point[i])));
    this.size = [0, 1].map((i) => Math.max(...points.map((point) => point[i])) - this.low[i]);
    canvas.style.aspectRatio = this.size[0] / this.size[1];
  }

  reveal(step) {
    if (step === this.step) return;
    this.step = step;
    const pixel = (rgb) => new Uint32Array(Uint8Array.of(...rgb, 255).buffer)[0];
    const tints = PALETTE.map((rgb) => pixel(rgb.map((value) => 255 - 0.2 * (255 - value))));
    const [wall, floor] = [pixel([28, 32, 38]), pixel([255, 255, 255])];
    const pixels = new Uint32Array(this.image.data.buffer).fill(0);
    const runs = this.map.runs;
    for (let i = 0, at = 0; i < runs.length; at += runs[i], i += 2) {
      const occupancy = runs[i + 1] & 3;
      const robot = runs[i + 1] >> 10;
      if (occupancy === 0 || ((runs[i + 1] >> 2) & 255) > step) continue;
      pixels.fill(occupancy === 2 ? wall : robot === 0 ? floor : tints[(robot - 1) % tints.length], at, at + runs[i]);
    }
    this.picture.getContext("2d").putImageData(this.image, 0, 0);
  }

  draw(time, step) {
    const MARGIN = 22;
    const context = this.context = freshContext(this.canvas);
    const {clientWidth: width, clientHeight: height} = this.canvas;
    const scale = Math.min((width - 2 * MARGIN) / this.size[0], (height - 2 * MARGIN) / this.size[1]);
    this.project = (x, y) => [width / 2 + (x - this.low[0] - this.size[0] / 2) * scale,
                              height / 2 - (y - this.low[1] - this.size[1] / 2) * scale];
    this.reveal(step);
    context.save();
    context.translate(...this.project(...this.map.origin));
    context.scale(scale * this.map.resolution, -scale * this.map.resolution);
    context.imageSmoothingEnabled = scale * this.map.resolution < 3;
    context.imageSmoothingQuality = "high";
    context.drawImage(this.picture, 0, 0);
    context.restore();

    if (this.map === this.account.maps[0]) this.drawZones();
    const walks = this.account.robots.map((robot) => robot.path
        .map((piece) => ({map: piece.map, poses: posesUntil(piece.poses, time)}))
        .filter((piece) => piece.poses.length > 0));
    walks.forEach((walk, robot) => this.drawPath(walk, colourOf(robot)));
    this.drawPlaces();
    walks.forEach((walk, robot) => this.drawRobot(walk.at(-1), robot));

    const metres = roundBelow(100 / scale);
    context.fillStyle = INK;
    context.fillRect(10, height - 11, metres * scale, 2);
    this.label(`${metres} m`, 16 + metres * scale, height - 10, INK);
  }

  trace(points) {
    this.context.beginPath();
    for (const [x, y] of points) this.context.lineTo(...this.project(x, y));
  }

  paint(fill, stroke, lineWidth) {
    Object.assign(this.context, {fillStyle: fill, strokeStyle: stroke, lineWidth});
    if (fill) this.context.fill();
    this.context.stroke();
  }

  disc(x, y, radius, fill, stroke) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.paint(fill, stroke, 2);
  }

  // To the right of a point, or to its left at the canvas's edge.
  label(text, x, y, colour, gap = 0) {
    const context = this.context;
    const fits = x + gap + context.measureText(text).width < this.canvas.clientWidth;
    Object.assign(context, {fillStyle: colour, strokeStyle: "#fffd", lineWidth: 3, textAlign: fits ? "left" : "right"});
    context.strokeText(text, fits ? x + gap : x - gap, y);
    context.fillText(text, fits ? x + gap : x - gap, y);
  }

  drawZones() {
    this.context.setLineDash([6, 5]);
    for (const zone of [this.account.boundary, ...this.account.keep_out]) {
      const isBoundary = zone === this.account.boundary;
      this.trace(zone);
      this.context.closePath();
      this.paint(isBoundary ? null : BAD + "22", isBoundary ? INK : BAD, 1.5);
    }
    this.context.setLineDash([]);
  }

  drawPath(walk, colour) {
    const pieces = walk.filter((piece) => piece.map === this.map.id);
    for (const piece of pieces) {
      this.trace(piece.poses.map((pose) => pose.slice(1)));
      this.paint(null, colour, 2);
    }
    if (pieces.length > 0) this.disc(...this.project(...pieces[0].poses[0].slice(1)), 4, "#fff", colour);
  }

  drawPlaces() {
    this.account.goals.forEach((goal, index) => {
      if (goal.map !== this.map.id) return;
      const [x, y] = this.project(...goal.at);
      this.disc(x, y, 12, null, INK);
      this.label(goal.place || `goal ${index + 1}`, x, y - 16, INK, 10);
    });
    this.account.unreached.forEach((place, index) => {
      if (place.map !== this.map.id) return;
      const [x, y] = this.project(...place.at);
      this.disc(x, y, 10, BAD, "#fff");
      Object.assign(this.context, {fillStyle: "#fff", textAlign: "center"});
      this.context.fillText(index + 1, x, y + 1);
    });
  }

  drawRobot(piece, robot) {
    if (piece?.map !== this.map.id) return;
    const [, mapX, mapY, yaw] = piece.poses.at(-1);
    const [x, y] = this.project(mapX, mapY);
    this.context.beginPath();
    for (const [angle, length] of [[0, 12], [2.4, 10], [Math.PI, 3], [-2.4, 10]]) {
      this.context.lineTo(x + length * Math.cos(yaw + angle), y - length * Math.sin(yaw + angle));
    }
    this.context.closePath();
    this.paint(colourOf(robot), "#fff", 1.5);
    this.label(this.account.robots[robot].name, x, y, INK, 15);
  }
}
