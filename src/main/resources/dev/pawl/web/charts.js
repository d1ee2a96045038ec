// Draws charts into sections. The user's text only ever becomes text nodes.
//
// A line chart is {title, xLabel, yLabel, logX, logY, named, series: [{name, x, y, faint, background}], marks: [{x, label}]},
// where a named one writes each name at the left end of its line, and a line in the background is grey and has no name,
// and a bar chart is {title, bars: [{name, value}]}.
"use strict";

// Colours that stay apart under the common colour blindnesses; later series repeat them with dashes.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];
const DASHES = [[], [8, 4], [2, 3]];
const HEIGHT = 300;
const MARGIN = { left: 84, right: 20, top: 10, bottom: 46 };
const drawn = new WeakMap();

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
  drawn.set(section, spec);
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

function shape(parent, tag, attributes, text) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text ?? "";
  return parent.appendChild(made);
}

// Multiples of 1, 2 or 5 times a power of ten, about as many as are wanted.
function evenTicks(low, high, wanted) {
  const power = 10 ** Math.floor(Math.log10((high - low) / wanted));
  const step = power * [1, 2, 5, 10].find((digit) => digit * power * wanted >= 0.999 * (high - low));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

// Whole exponents, thinned to what an axis has room for; on a short axis, their doubles and halves too.
function logTicks(low, high, wanted) {
  const [first, last] = [Math.ceil(low), Math.floor(high)];
  if (last - first < 2) {
    const places = [...new Set([first - 1, first, last])].flatMap((power) => [1, 2, 5].map((digit) => power + Math.log10(digit)));
    return places.filter((place) => place >= low && place <= high).map((place) => 10 ** place);
  }
  const stride = Math.ceil((last - first + 1) / wanted);
  return Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, k) => 10 ** (last - k * stride));
}

// Maps values to the pixels between two, with some room around them, and perhaps a share more before the first.
function axis(values, log, from, to, before = 0) {
  const place = log ? Math.log10 : (value) => value;
  const min = place(values.reduce((a, b) => Math.min(a, b)));
  const max = place(values.reduce((a, b) => Math.max(a, b)));
  const usual = Math.max((max - min) / 25, Math.abs(max) * (max > min ? 1e-6 : 1e-2)) || 1;
  const room = log && max - min < 0.5 ? 0.25 : usual;
  const [low, high] = [min - Math.max(room, before * (max - min)), max + room];
  const wanted = Math.max(2, Math.round(Math.abs(to - from) / (to > from ? 75 : 36)));
  return {
    pixel: (value) => from + ((to - from) * (place(value) - low)) / (high - low),
    ticks: (log ? logTicks : evenTicks)(before ? min - room : low, high, wanted),
    label: (tick) => (log ? tick.toExponential(0).replace("e+", "e") : figure(tick, 9)),
  };
}

function drawAxes(svg, spec, x, y, width) {
  const [right, bottom] = [width - MARGIN.right, HEIGHT - MARGIN.bottom];
  for (const tick of x.ticks) {
    shape(svg, "path", { class: "grid", d: `M${x.pixel(tick)},${MARGIN.top}V${bottom}` });
    shape(svg, "text", { x: x.pixel(tick), y: bottom + 14 }, x.label(tick));
  }
  for (const tick of y.ticks) {
    shape(svg, "path", { class: "grid", d: `M${MARGIN.left},${y.pixel(tick)}H${right}` });
    shape(svg, "text", { class: "end", x: MARGIN.left - 6, y: y.pixel(tick) }, y.label(tick));
  }
  shape(svg, "text", { class: "title", x: (MARGIN.left + right) / 2, y: HEIGHT - 10 }, spec.xLabel);
  shape(svg, "text", { class: "title", transform: `translate(8,${(MARGIN.top + bottom) / 2}) rotate(-90)` }, spec.yLabel);
  (spec.marks ?? []).forEach((mark, row) => {
    const at = x.pixel(mark.x);
    const side = at > (MARGIN.left + right) / 2 ? { class: "end", x: at - 5 } : { class: "start", x: at + 5 };
    shape(svg, "path", { class: "mark", d: `M${at},${MARGIN.top}V${bottom}` });
    shape(svg, "text", { ...side, y: HEIGHT / 4 + 16 * row }, mark.label);
  });
}

// Each name beside the left end of its line, pushed apart where lines end close together.
function drawNames(svg, lines, x, y) {
  const gap = 14;
  const names = lines.map((line) => ({ ...line, left: x.pixel(line.points[0][0]), end: y.pixel(line.points[0][1]) }));
  let floor = MARGIN.top - gap / 2;
  for (const label of names.sort((a, b) => a.end - b.end)) floor = label.at = Math.max(label.end, floor + gap);
  let ceiling = HEIGHT - MARGIN.bottom + gap / 2;
  for (const label of names.reverse()) ceiling = label.at = Math.min(label.at, ceiling - gap);
  for (const { name, stroke, left, at, end } of names) {
    const short = name.length > 18 ? `${name.slice(0, 8)}…${name.slice(-9)}` : name;
    shape(svg, "text", { class: "end", x: left - gap, y: at, style: `fill: ${stroke}` }, short);
    shape(svg, "path", { stroke, d: `M${left - 0.8 * gap},${at}L${left - 0.2 * gap},${end}` });
  }
}

// The lines' names, each with its value at the point that is nearest to the pointer.
function legend(svg, spec, lines, x) {
  const keys = element("div", "legend");
  const values = [{ name: spec.xLabel }, ...lines].map(({ name, stroke, dash }) => {
    const key = keys.appendChild(element("span", ""));
    if (stroke) shape(shape(key, "svg", { width: 20, height: 8 }), "path", { d: "M0,4H20", stroke, "stroke-width": 2, "stroke-dasharray": dash });
    key.append(name.length > 40 ? `${name.slice(0, 39)}…` : name);
    return key.appendChild(element("b", ""));
  });
  const cursor = shape(svg, "path", { class: "mark" });
  svg.onpointermove = (event) => {
    const away = ([at]) => Math.abs(x.pixel(at) - event.clientX + svg.getBoundingClientRect().left);
    const nearest = (points) => points.reduce((a, b) => (away(b) < away(a) ? b : a));
    const found = lines.map(({ points }) => nearest(points));
    const [at] = nearest(found);
    cursor.setAttribute("d", `M${x.pixel(at)},${MARGIN.top}V${HEIGHT - MARGIN.bottom}`);
    values[0].textContent = figure(at);
    found.forEach(([there, value], k) => (values[k + 1].textContent = there === at ? figure(value, 6) : ""));
  };
  return keys;
}

function drawLines(section, spec) {
  const fits = (value, log) => Number.isFinite(value) && (!log || value > 0);
  const lines = spec.series
    .map(({ name, x, y, faint, background }, k) => ({
      name,
      background,
      points: x.map((at, i) => [at, y[i]]).filter(([at, value]) => fits(at, spec.logX) && fits(value, spec.logY)).sort((a, b) => a[0] - b[0]),
      stroke: background ? "#8a939f55" : faint ? "#9cc3de" : COLOURS[k % COLOURS.length],
      dash: background ? [] : faint ? DASHES[2] : DASHES[Math.floor(k / COLOURS.length) % DASHES.length],
      thickness: background ? 1 : faint ? 1.5 : 2,
    }))
    .filter(({ points }) => points.length > 0);
  const named = lines.filter(({ background }) => !background);
  if (named.length === 0) {
    section.append(element("p", "hint", "There is nothing to draw yet."));
    return;
  }
  const width = Math.max(240, section.clientWidth - 32);
  const all = lines.flatMap(({ points }) => points);
  const x = axis(all.map(([at]) => at), spec.logX, MARGIN.left, width - MARGIN.right, spec.named ? 0.45 : 0);
  const y = axis(all.map(([, value]) => value), spec.logY, HEIGHT - MARGIN.bottom, MARGIN.top);
  const svg = shape(section, "svg", { class: "plot", width, height: HEIGHT, role: "img", "aria-label": spec.title });
  drawAxes(svg, spec, x, y, width);
  for (const { points, stroke, dash, thickness } of [...lines].reverse()) {
    const pixels = points.map(([at, value]) => [x.pixel(at).toFixed(1), y.pixel(value).toFixed(1)]);
    shape(svg, "polyline", { points: pixels.join(" "), stroke, "stroke-width": thickness, "stroke-dasharray": dash });
    if (points.length <= 30) pixels.forEach(([cx, cy]) => shape(svg, "circle", { cx, cy, r: 2, fill: stroke }));
  }
  if (spec.named) drawNames(svg, named, x, y);
  section.append(legend(svg, spec, named, x));
}

addEventListener("resize", () => document.querySelectorAll("section").forEach((section) => drawn.has(section) && draw(section, drawn.get(section))));
