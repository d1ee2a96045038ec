// Draws charts into sections. The user's text only ever becomes text nodes.
//
// A line chart is {title, xLabel, yLabel, logX, logY, named, series: [{name, x, y, faint, background}], marks: [{x, label}]},
// where a named one writes each name at the left end of its line, and a line in the background is grey and has no name,
// and a bar chart is {title, bars: [{name, value}]}.
"use strict";

// uPlot 1.6.30 would follow a key named __proto__ in its options (CVE-2024-21489). All keys here are Pawl's own, and this makes sure.
Object.freeze(Object.prototype);

// Colours that stay apart under the common colour blindnesses; later series repeat them with dashes.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];
const DASHES = [[], [8, 4], [2, 3]];
const plots = new Map();

function element(tag, className, text) {
  const made = document.createElement(tag);
  made.className = className;
  made.textContent = text ?? "";
  return made;
}

function figure(value, digits = 4) {
  if (value == null) return "–";
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

function erase(section) {
  plots.get(section)?.destroy();
  plots.delete(section);
  return section;
}

function draw(section, spec) {
  erase(section).replaceChildren(element("h2", "", spec.title));
  if (spec.bars) drawBars(section, spec.bars);
  else drawLines(section, spec);
}

function drawBars(section, bars) {
  const grid = element("div", "bars");
  const largest = Math.max(...bars.map((bar) => Math.abs(bar.value)));
  for (const { name, value } of bars) {
    const bar = element("div", "");
    bar.style.width = `${(50 * Math.abs(value)) / largest}%`;
    bar.style[value < 0 ? "right" : "left"] = "50%";
    bar.style.background = value < 0 ? "var(--down)" : "var(--up)";
    const track = element("div", "track");
    track.append(bar);
    const label = element("div", "name", name);
    label.title = name;
    grid.append(label, track, element("div", "value", figure(value, 3)));
  }
  section.append(bars.length ? grid : element("p", "hint", "Every coefficient is 0."));
}

// A log axis is a linear one over the exponents, since uPlot's own rounds values below 1e-16 to 0.
const placed = (value, log) => (log ? Math.log10(value) : value);
const meant = (place, log) => (log ? 10 ** place : place);

// Whole exponents, thinned to what an axis has room for; on a short axis, their doubles and halves too.
function decades(plot, axis, min, max) {
  const [low, high] = [Math.ceil(min), Math.floor(max)];
  if (high - low < 2) {
    const steps = [low - 1, low, high].flatMap((power) => [1, 2, 5].map((digit) => power + Math.log10(digit)));
    return [...new Set(steps)].filter((place) => place >= min && place <= max).sort((a, b) => a - b);
  }
  const stride = Math.max(1, Math.ceil((high - low + 1) / 8));
  const powers = [];
  for (let power = high; power >= low; power -= stride) powers.unshift(power);
  return powers;
}

function axis(label, log, size) {
  const values = (plot, ticks) => ticks.map((tick) => (log ? (10 ** tick).toExponential(0).replace("e+", "e") : figure(tick, 9)));
  const grid = { stroke: "#eceef2", width: 1 };
  return { label, size, values, grid, stroke: "#5b6675", ...(log && { splits: decades }) };
}

// Some room around the data; on a log axis, enough to hold a tick.
function scale(log) {
  const range = (plot, min, max) => {
    const room = Math.max((max - min) / 25, Math.abs(max) * (max > min ? 1e-6 : 1e-2)) || 1;
    return log && max - min < 0.5 ? [min - 0.25, max + 0.25] : [min - room, max + room];
  };
  return { time: false, range };
}

function drawMarks(plot, marks, log) {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.strokeStyle = ctx.fillStyle = "#5b6675";
  ctx.lineWidth = devicePixelRatio;
  ctx.setLineDash([4, 4]);
  ctx.font = `${12 * devicePixelRatio}px system-ui, sans-serif`;
  marks.forEach(({ x, label }, row) => {
    const at = plot.valToPos(placed(x, log), "x", true);
    const toTheLeft = at > bbox.left + bbox.width / 2;
    ctx.beginPath();
    ctx.moveTo(at, bbox.top);
    ctx.lineTo(at, bbox.top + bbox.height);
    ctx.stroke();
    ctx.textAlign = toTheLeft ? "right" : "left";
    ctx.fillText(label, at + (toTheLeft ? -5 : 5), bbox.top + bbox.height / 4 + 16 * row * devicePixelRatio);
  });
  ctx.restore();
}

// Each name beside the left end of its line, pushed apart where lines end close together.
function drawNames(plot, spec, tables) {
  const { ctx, bbox } = plot;
  const gap = 14 * devicePixelRatio;
  const names = spec.series
    .map(({ name, background }, k) => ({ name, k, shown: !background && tables[k][1].length > 0 }))
    .filter(({ shown }) => shown)
    .map((label) => ({ ...label, end: plot.valToPos(tables[label.k][1][0], "y", true) }))
    .sort((a, b) => a.end - b.end);
  let floor = bbox.top - gap / 2;
  for (const label of names) floor = label.at = Math.max(label.end, floor + gap);
  let ceiling = bbox.top + bbox.height + gap / 2;
  for (const label of names.reverse()) ceiling = label.at = Math.min(label.at, ceiling - gap);
  ctx.save();
  ctx.font = `${12 * devicePixelRatio}px system-ui, sans-serif`;
  ctx.textAlign = "right";
  ctx.textBaseline = "middle";
  ctx.lineWidth = devicePixelRatio;
  for (const { name, k, at, end } of names) {
    const left = plot.valToPos(tables[k][0][0], "x", true);
    ctx.fillStyle = ctx.strokeStyle = COLOURS[k % COLOURS.length];
    ctx.fillText(name.length > 20 ? `${name.slice(0, 9)}…${name.slice(-10)}` : name, left - gap, at, left - gap - bbox.left);
    ctx.beginPath();
    ctx.moveTo(left - 0.8 * gap, at);
    ctx.lineTo(left - 0.2 * gap, end);
    ctx.stroke();
  }
  ctx.restore();
}

function drawLines(section, spec) {
  const tables = spec.series.map(({ x, y }) => {
    const shown = x.map((at, k) => [at, y[k]]).filter(([, value]) => value != null && (!spec.logY || value > 0));
    shown.sort((a, b) => a[0] - b[0]);
    return [shown.map(([at]) => placed(at, spec.logX)), shown.map(([, value]) => placed(value, spec.logY))];
  });
  if (tables.every(([x]) => x.length === 0)) {
    section.append(element("p", "hint", "There is nothing to draw yet."));
    return;
  }
  const lines = spec.series.map(({ name, faint, background }, k) => ({
    label: name.length > 40 ? `${name.slice(0, 39)}…` : name,
    ...(background && { class: "background" }),
    stroke: background ? "#8a939f55" : faint ? "#9cc3de" : COLOURS[k % COLOURS.length],
    dash: background ? [] : faint ? DASHES[2] : DASHES[Math.floor(k / COLOURS.length) % DASHES.length],
    width: background ? 1 : faint ? 1.5 : 2,
    spanGaps: true,
    pxAlign: 0,
    points: { show: tables[k][0].length <= 30, size: 5 },
    value: (plot, value) => (value == null ? "" : figure(meant(value, spec.logY), 6)),
  }));
  const withRoomForNames = { time: false, range: (plot, min, max) => [min - 0.4 * (max - min || 1), max + (max - min || 1) / 25] };
  const options = {
    width: section.clientWidth - 32,
    height: 300,
    scales: { x: spec.named ? withRoomForNames : scale(spec.logX), y: scale(spec.logY) },
    axes: [axis(spec.xLabel, spec.logX, 34), axis(spec.yLabel, spec.logY, 76)],
    series: [{ label: spec.xLabel, value: (plot, value) => (value == null ? "" : figure(meant(value, spec.logX))) }, ...lines],
    hooks: { draw: [(plot) => drawMarks(plot, spec.marks ?? [], spec.logX), (plot) => spec.named && drawNames(plot, spec, tables)] },
  };
  plots.set(section, new uPlot(options, uPlot.join(tables), section));
}

addEventListener("resize", () => plots.forEach((plot, section) => plot.setSize({ width: section.clientWidth - 32, height: 300 })));
