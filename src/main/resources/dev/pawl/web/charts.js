// Draws charts into sections. The user's text only ever becomes text nodes.
//
// A line chart is {title, xLabel, yLabel, logX, logY, named, series: [{name, x, y, faint, background}], marks: [{x, label}]},
// where a named one writes each name at the left end of its line, and a line in the background is grey and has no name,
// and a bar chart is {title, bars: [{name, value, rows}]}. The first line may have a spread, which is the rows at each of its
// points, and dates, where x counts the days since 1970 ("trend") or of a year ("yearday"). A heat map is {title, xLabel,
// yLabel, heat: {rows, columns, rising, values, counts}}, whose first row is at the bottom if they rise. Any may have a note.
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
  else if (spec.heat) drawHeat(section, spec);
  else drawLines(section, spec);
  if (spec.note) section.append(element("p", "hint", spec.note));
}

const shortened = (name, most) => (name.length > most ? `${name.slice(0, most - 1)}…` : name);

// The colours are full at the effect that a hundredth of the rows exceed, so that a few odd cells do not fade all others.
function drawHeat(section, { heat: { rows, columns, rising, values, counts }, ...spec }) {
  const width = Math.max(240, section.clientWidth - 32);
  const left = 34 + 7.2 * Math.min(16, Math.max(...rows.map((name) => name.length)));
  const [across, down] = [(width - left - MARGIN.right) / columns.length, (HEIGHT - MARGIN.top - MARGIN.bottom) / rows.length];
  const top = (row) => MARGIN.top + down * (rising ? rows.length - 1 - row : row);
  const cells = values.map((value, at) => ({ value, at, count: counts[at] })).filter(({ count }) => count > 0);
  let beyond = cells.reduce((sum, { count }) => sum + count, 0) / 100;
  const sorted = [...cells].sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
  const full = Math.abs(sorted.find(({ count }) => (beyond -= count) < 0)?.value ?? 0) || 1;
  const svg = shape(section, "svg", { class: "plot", width, height: HEIGHT, role: "img", "aria-label": spec.title });
  for (const { value, at, count } of cells) {
    const [row, column] = [Math.floor(at / columns.length), at % columns.length];
    const share = Math.min(1, Math.abs(value) / full);
    const fill = (value < 0 ? [213, 94, 0] : [0, 114, 178]).map((part) => Math.round(238 + share * (part - 238)));
    const cell = shape(svg, "rect", { class: "cell", x: left + across * column, y: top(row), width: across, height: down, fill: `rgb(${fill})` });
    shape(cell, "title", {}, `${rows[row]}, ${columns[column]}: ${figure(value, 3)} in ${count} rows`);
  }
  const longest = Math.min(11, Math.max(...columns.map((name) => name.length)));
  const [rowStep, columnStep] = [Math.ceil(16 / down), Math.ceil((6.5 * longest + 10) / across)];
  rows.forEach((name, row) => row % rowStep || shape(svg, "text", { class: "end", x: left - 6, y: top(row) + down / 2 }, shortened(name, 16)));
  columns.forEach((name, column) => {
    if (column % columnStep === 0) shape(svg, "text", { x: left + across * (column + 0.5), y: HEIGHT - MARGIN.bottom + 14 }, shortened(name, 11));
  });
  drawTitles(svg, spec, left, width);
  const keys = section.appendChild(element("div", "legend"));
  for (const [fill, text] of [["var(--down)", `${figure(-full, 2)} or less`], ["#eee", "0"], ["var(--up)", `${figure(full, 2)} or more`]]) {
    const key = keys.appendChild(element("span", ""));
    shape(shape(key, "svg", { width: 20, height: 8 }), "rect", { width: 20, height: 8, fill });
    key.append(text);
  }
}

// The rows as a histogram along the foot of a chart. Those of a point are spread over the values that are nearest to it.
function drawSpread(svg, places, counts, x) {
  const [first, last] = [x.pixel(places[0]), x.pixel(places.at(-1))];
  const pixels = places.map(x.pixel);
  const edges = [first, ...pixels.slice(1).map((at, k) => (at + pixels[k]) / 2), last];
  const size = (last - first) / 48;
  const bins = places.length <= 48 ? pixels.map((at, k) => [at - 3, 6, counts[k]]) : Array.from({ length: 48 }, (_, bin) => {
    const from = first + bin * size;
    const inside = (k) => Math.max(0, Math.min(edges[k + 1], from + size) - Math.max(edges[k], from)) / (edges[k + 1] - edges[k] || 1);
    return [from, size - 1, counts.reduce((sum, count, k) => sum + count * inside(k), 0)];
  });
  const most = Math.max(...bins.map((bin) => bin[2]));
  for (const [at, width, count] of bins) {
    const height = count && Math.max(1, (48 * count) / most);
    shape(svg, "rect", { class: "spread", x: at, y: HEIGHT - MARGIN.bottom - height, width, height });
  }
}

// Ticks at the first days of months or years, where there are enough of those.
function dateAxis(plain, kind, [first, last]) {
  const DAY = 86400000;
  const origin = kind === "yearday" ? Date.UTC(1999, 11, 31) / DAY : 0;
  const date = (value) => new Date((value + origin) * DAY);
  const months = (last - first) / 30.4;
  const step = [1, 2, 3, 6, 12, 24, 60, 120, 600].find((size) => months / size <= Math.max(2, plain.ticks.length + 1)) ?? 6000;
  const ticks = [];
  for (let month = 0, year = date(first).getUTCFullYear(); months >= 3; month += step) {
    const day = Date.UTC(year, month) / DAY - origin;
    if (day > last) break;
    if (day >= first) ticks.push(day);
  }
  const text = (value) => (kind === "yearday" ? date(value).toUTCString().slice(5, 11).replace(/^0/, "") : date(value).toISOString().slice(0, 10));
  const short = (value) => (kind === "yearday" ? text(value).slice(2) : text(value).slice(0, step >= 12 ? 4 : 7));
  return { ...plain, text, ticks: months >= 3 ? ticks : plain.ticks.filter(Number.isInteger), label: months >= 3 ? short : text };
}

function drawBars(section, bars) {
  const grid = element("div", "bars");
  const largest = Math.max(...bars.map((bar) => Math.abs(bar.value)));
  for (const { name, value, rows } of bars) {
    const bar = element("div", "");
    bar.style.width = `${(50 * Math.abs(value)) / largest}%`;
    bar.style[value < 0 ? "right" : "left"] = "50%";
    bar.style.background = value < 0 ? "var(--down)" : "var(--up)";
    const track = element("div", "track");
    track.append(bar);
    const label = element("div", "name", name);
    label.title = rows == null ? name : `${name}: ${rows} rows`;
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

function drawTitles(svg, spec, left, width) {
  shape(svg, "text", { class: "title", x: (left + width - MARGIN.right) / 2, y: HEIGHT - 10 }, spec.xLabel);
  shape(svg, "text", { class: "title", transform: `translate(8,${(MARGIN.top + HEIGHT - MARGIN.bottom) / 2}) rotate(-90)` }, spec.yLabel);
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
  drawTitles(svg, spec, MARGIN.left, width);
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
    key.append(shortened(name, 40));
    return key.appendChild(element("b", ""));
  });
  const cursor = shape(svg, "path", { class: "mark" });
  svg.onpointermove = (event) => {
    const away = ([at]) => Math.abs(x.pixel(at) - event.clientX + svg.getBoundingClientRect().left);
    const nearest = (points) => points.reduce((a, b) => (away(b) < away(a) ? b : a));
    const found = lines.map(({ points }) => nearest(points));
    const [at] = nearest(found);
    cursor.setAttribute("d", `M${x.pixel(at)},${MARGIN.top}V${HEIGHT - MARGIN.bottom}`);
    values[0].textContent = (x.text ?? figure)(at);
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
  const plain = axis(all.map(([at]) => at), spec.logX, MARGIN.left, width - MARGIN.right, spec.named ? 0.45 : 0);
  const x = spec.dates ? dateAxis(plain, spec.dates, [all[0][0], all.at(-1)[0]]) : plain;
  const y = axis(all.map(([, value]) => value), spec.logY, HEIGHT - MARGIN.bottom, MARGIN.top);
  const svg = shape(section, "svg", { class: "plot", width, height: HEIGHT, role: "img", "aria-label": spec.title });
  drawAxes(svg, spec, x, y, width);
  if (spec.spread) drawSpread(svg, spec.series[0].x, spec.spread, x);
  for (const { points, stroke, dash, thickness } of [...lines].reverse()) {
    const pixels = points.map(([at, value]) => [x.pixel(at).toFixed(1), y.pixel(value).toFixed(1)]);
    shape(svg, "polyline", { points: pixels.join(" "), stroke, "stroke-width": thickness, "stroke-dasharray": dash });
    if (points.length <= 30) pixels.forEach(([cx, cy]) => shape(svg, "circle", { cx, cy, r: 2, fill: stroke }));
  }
  if (spec.named) drawNames(svg, named, x, y);
  section.append(legend(svg, spec, named, x));
}

addEventListener("resize", () => document.querySelectorAll("section").forEach((section) => drawn.has(section) && draw(section, drawn.get(section))));
