// Draws charts into sections. The user's text only ever becomes text nodes.
//
// A line chart is {title, xLabel, yLabel, logX, logY, series: [{name, x, y, faint}], marks: [{x, label}]},
// and a bar chart is {title, bars: [{name, value}]}.
"use strict";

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

function draw(section, spec) {
  plots.get(section)?.destroy();
  plots.delete(section);
  section.replaceChildren(element("h2", "", spec.title));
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

// Whole exponents, thinned to what an axis has room for.
function decades(plot, axis, min, max) {
  const [low, high] = [Math.ceil(min), Math.floor(max)];
  const stride = Math.max(1, Math.ceil((high - low + 1) / 8));
  const powers = [];
  for (let power = high; power >= low; power -= stride) powers.unshift(power);
  return powers;
}

function axis(label, log, size) {
  const values = (plot, ticks) => ticks.map((tick) => (log ? `1e${tick}` : figure(tick, 9)));
  const grid = { stroke: "#eceef2", width: 1 };
  return { label, size, values, grid, stroke: "#5b6675", ...(log && { splits: decades }) };
}

// Some room around the data; on a log axis, enough to hold two ticks.
function scale(log) {
  const range = (plot, min, max) => {
    const room = Math.max((max - min) / 25, Math.abs(max) * (max > min ? 1e-6 : 1e-2)) || 1;
    return log && max - min < 2 ? [Math.floor(min), Math.floor(max) + 1] : [min - room, max + room];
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
  const lines = spec.series.map(({ name, faint }, k) => ({
    label: name.length > 40 ? `${name.slice(0, 39)}…` : name,
    stroke: faint ? "#9cc3de" : COLOURS[k % COLOURS.length],
    dash: faint ? DASHES[2] : DASHES[Math.floor(k / COLOURS.length) % DASHES.length],
    width: faint ? 1.5 : 2,
    spanGaps: true,
    pxAlign: 0,
    points: { show: tables[k][0].length <= 30, size: 5 },
    value: (plot, value) => (value == null ? "" : figure(meant(value, spec.logY), 6)),
  }));
  const options = {
    width: section.clientWidth - 32,
    height: 300,
    scales: { x: scale(spec.logX), y: scale(spec.logY) },
    axes: [axis(spec.xLabel, spec.logX, 34), axis(spec.yLabel, spec.logY, 76)],
    series: [{ label: spec.xLabel, value: (plot, value) => (value == null ? "" : figure(meant(value, spec.logX))) }, ...lines],
    hooks: { draw: [(plot) => drawMarks(plot, spec.marks ?? [], spec.logX)] },
  };
  plots.set(section, new uPlot(options, uPlot.join(tables), section));
}

addEventListener("resize", () => plots.forEach((plot, section) => plot.setSize({ width: section.clientWidth - 32, height: 300 })));
