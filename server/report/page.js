// Fills in the page and runs the replay. The account's text is only ever added as text nodes, never as markup.

const byId = (id) => document.getElementById(id);
const account = JSON.parse(byId("account").textContent);
const formatArea = (area) => `${area.toFixed(1)} m²`;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), {className});
  made.append(...children);
  return made;
}

function coloured(className, colour, width) {
  const made = element("div", className);
  Object.assign(made.style, {background: colour, width});
  return made;
}

function addRow(table, ...cells) {
  return byId(table).appendChild(element("tr", "", ...cells.map((cell) => element("td", ...cell))));
}

function nameWithDot(name) {
  const index = account.robots.findIndex((robot) => robot.name === name);
  return index < 0 ? [name] : [coloured("dot", colourOf(index)), name];
}

function fillHeader() {
  byId("task").append(account.task);
  Object.assign(byId("state"), {textContent: account.state, className: account.state});
  byId("reason").append(account.reason);
  byId("notes").append(...account.notes.map((note) => element("li", "", note)));
  if (!account.started) return;
  const driven = account.robots.reduce((sum, robot) => sum + robot.distance_m, 0);
  const figures = {"Time": formatTime(account.duration_s), "Floor mapped": formatArea(account.mapped_m2),
                   "Driven": `${driven.toFixed(0)} m`, "Robots": account.robots.length,
                   "Not reached": account.unreached.length};
  for (const [name, value] of Object.entries(figures)) {
    byId("figures").append(element("div", "", element("dt", "", name), element("dd", "", value)));
  }
}

function fillShares() {
  const addShare = (name, colour, area, driven) => {
    const percent = `${(100 * area / (account.mapped_m2 || 1)).toFixed(0)}%`;
    addRow("robots", ["name", coloured("dot", colour), name], ["share", coloured("bar", colour, percent)],
           ["number", percent], ["number", formatArea(area)], ["number", driven]);
  };
  account.robots.forEach((robot, index) => {
    addShare(robot.name, colourOf(index), robot.seen_m2.at(-1), `${robot.distance_m.toFixed(1)} m`);
  });
  if (account.known_before_m2 > 0) addShare("known already", KNOWN_BEFORE, account.known_before_m2, "");
}

function fillUnreached() {
  account.unreached.forEach((place, index) => {
    const isInOnlyMap = account.maps.length === 1 && account.maps[0].id === place.map;
    const where = place.at.map((value) => value.toFixed(1)).join(", ") + (isInOnlyMap ? "" : ` in map ${place.map}`);
    addRow("unreached", ["", element("span", "pin", index + 1)], ["faint", where],
           ["text", place.robot ? `${place.robot}: ${place.reason}` : place.reason]);
  });
  if (account.unreached.length > 0) return;
  addRow("unreached", ["text faint", account.ended ? "The mission listed no place." : "No place is listed so far."]);
}

function fillEvents() {
  const rows = account.events.map((event) => {
    const isTrouble = /fail|refused|silent|overdue|halted|disconnected|unsure|set_aside|dropped|_low/.test(event.kind);
    const row = addRow("events", ["number faint", formatTime(event.time_s)], ["name", ...nameWithDot(event.robot)],
                       [isTrouble ? "trouble" : "faint", event.kind.replaceAll("_", " ")], ["text", event.message]);
    row.onclick = () => seek(event.time_s);
    return row;
  });
  byId("filter").oninput = ({target}) => {
    for (const row of rows) row.hidden = !row.textContent.toLowerCase().includes(target.value.toLowerCase());
  };
  return rows;
}

function makeViews() {
  if (account.maps.length === 0) byId("maps").append(element("p", "faint", "No robot of this mission has sent a scan."));
  return account.maps.map((map) => {
    const canvas = element("canvas", "");
    canvas.setAttribute("role", "img");
    canvas.setAttribute("aria-label", "The map, with each robot's path");
    const caption = account.maps.length > 1 ? [element("figcaption", "", `Map ${map.id}`)] : [];
    byId("maps").append(element("figure", "", ...caption, canvas));
    return new MapView(account, map, canvas);
  });
}

let shownTime = account.duration_s;
let animation = null;

function show(time) {
  if (!account.started) return;
  shownTime = Math.min(Math.max(time, 0), account.duration_s);
  const step = Math.floor(account.steps * (account.duration_s > 0 ? shownTime / account.duration_s : 1));
  byId("slider").value = shownTime;
  byId("clock").value = `${formatTime(shownTime)} / ${formatTime(account.duration_s)}`;
  const covered = account.robots.reduce((sum, robot) => sum + robot.seen_m2[step], account.known_before_m2);
  byId("covered").textContent = formatArea(step === account.steps ? account.mapped_m2 : covered);
  for (const view of views) view.draw(shownTime, step);
  drawChart(byId("chart"), account, shownTime);
  eventRows.forEach((row, index) => row.classList.toggle("later", account.events[index].time_s > shownTime));
}

// Scrolls the log to the first event that is yet to come.
function followEvents() {
  const next = eventRows.find((row) => !row.hidden && row.classList.contains("later"));
  if (next) byId("log").scrollTop = next.offsetTop - byId("log").clientHeight / 2;
}

function seek(time) {
  cancelAnimationFrame(animation);
  animation = null;
  byId("play").textContent = "Play";
  show(time);
}

function play() {
  const LONGEST_REPLAY_S = 20;
  const speed = Math.max(1, account.duration_s / LONGEST_REPLAY_S);
  const from = shownTime < account.duration_s ? shownTime : 0;
  const began = performance.now();
  const frame = () => {
    show(from + (performance.now() - began) / 1000 * speed);
    followEvents();
    if (shownTime < account.duration_s) animation = requestAnimationFrame(frame);
    else seek(shownTime);
  };
  byId("play").textContent = "Pause";
  frame();
}

// An address that ends in #t=90 opens the replay at 90 s.
function seekToAddress() {
  seek(Number(/^#t=(\d+(\.\d+)?)$/.exec(location.hash)?.[1] ?? account.duration_s));
  followEvents();
}

for (const part of document.querySelectorAll(".replayed")) part.hidden = !account.started;
fillHeader();
fillShares();
fillUnreached();
const eventRows = fillEvents();
const views = makeViews();
byId("slider").max = account.duration_s;
byId("slider").oninput = ({target}) => {
  seek(target.valueAsNumber);
  followEvents();
};
byId("play").onclick = () => (animation === null ? play() : seek(shownTime));
byId("chart").onclick = ({target, offsetX}) => seek(chartShareAt(target, offsetX) * account.duration_s);
addEventListener("resize", () => show(shownTime));
addEventListener("hashchange", seekToAddress);
seekToAddress();
