
const byId = (id) => document.getElementById(id);
const KEPT_VERSIONS = 300;
const FOLLOWED_COEFFICIENTS = 7;
const TERMS_EVERY_MS = 3000;
const MEASURES = { rmse: "RMSE", mae: "mean absolute error", logLoss: "log loss", huber: "Huber loss" };
let token = "";
let watched = null; // {name, versions, abort, summary, fresh, ended, terms}

function call(path, signal) {
  return fetch(path, { signal, headers: token ? { Authorization: `Bearer ${token}` } : {} });
}

function cells(tag, texts) {
  const row = element("tr", "");
  row.append(...texts.map((text) => element(tag, "", text)));
  return row;
}

function measures(error) {
  return Object.entries(error ?? {}).filter(([name, value]) => name !== "rows" && value != null);
}

function showModels(models) {
  const rows = models.map((model) => {
    const error = model.recentError == null ? "–" : `${figure(model.recentError)} (a constant: ${figure(model.baselineError)})`;
    const trouble = model.problem ? "cannot fit" : model.source?.problem ? "cannot read its topic" : null;
    const state = trouble ?? (model.version === 0 ? "waiting for rows" : model.stopReason);
    const window = model.lastRow ? `${model.firstRow}–${model.lastRow}` : "–";
    const version = model.pinned ? `${model.version} (serving ${model.pinned})` : model.version;
    const row = cells("td", ["", model.loss, version, window, model.lag, model.definition.id ? model.waitingRows : "–",
      figure(model.objective, 7), figure(model.gap, 2), error, state]);
    const button = element("button", "link", model.name);
    button.onclick = () => { watch(model.name); showModels(models); };
    row.firstChild.append(button);
    row.className = model.name === watched?.name ? "chosen" : "";
    return row;
  });
  const head = cells("th", ["model", "loss", "version", "rows", "lag", "awaiting labels", "objective", "gap", "recent error", "state"]);
  byId("models").replaceChildren(...(rows.length ? [head, ...rows] : []));
  byId("empty").hidden = rows.length > 0;
}

// Server-sent events through fetch, since EventSource cannot send the token.
async function watch(name) {
  watched?.abort.abort();
  const own = (watched = { name, versions: [], abort: new AbortController(), fresh: true, terms: { charts: [], asked: -Infinity } });
  try {
    const answer = await call(`v1/models/${encodeURIComponent(name)}/trace`, own.abort.signal);
    const reader = answer.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let text = "", part; !(part = await reader.read()).done; ) {
      const lines = (text + part.value).split("\n");
      text = lines.pop();
      lines.filter((line) => line.startsWith("data:")).forEach((line) => take(own, JSON.parse(line.slice(5))));
    }
  } catch {
    // The next refresh connects again.
  }
  own.ended = true;
}

function take(own, record) {
  own.fresh = true;
  // The recent versions come at once, and need not wait for the next refresh.
  if (record.published && own.versions.length === 0) setTimeout(() => own === watched && own.summary && showWatched(own.summary));
  if (record.published) own.versions = [...own.versions, record].slice(-KEPT_VERSIONS);
}

// One chart for each measure, since they have units of their own.
function charts(versions, summary, terms) {
  const series = (name, y) => ({ name, x: versions.map((version) => version.lastRow), y: versions.map(y) });
  const chart = (title, yLabel, lines, logY) => ({ title, xLabel: "last row", yLabel, series: lines, logY });
  const one = (title, name, y, logY) => chart(title, name, [series(name, y)], logY);
  const all = measures(versions.at(-1)?.runningError).map(([field], k) => {
    const name = MEASURES[field] ?? field;
    const recent = [series("the model", (version) => version.recentError), series("a constant", (version) => version.baselineError)];
    if (k === 0) return chart(`${name} of the last 1,000 rows, before they were learnt from`, name, recent);
    return one(`running ${name}, on rows not yet learnt from`, name, (version) => version.runningError?.[field]);
  });
  const largest = summary.largest ?? [];
  // By name, so that a line keeps its colour when another overtakes it.
  const courses = largest.slice(0, FOLLOWED_COEFFICIENTS).map(({ name }) => name).sort().map((name) =>
    series(name, (version) => version.largest?.find((bar) => bar.name === name)?.value));
  // The coefficients of a curve or a pair mean nothing by themselves.
  if (terms.length === 0) {
    all.push(chart("largest coefficients over time", "per deviation of the column", courses));
    all.push({ title: "largest coefficients now, per deviation of their column", bars: largest });
  }
  if (summary.definition.tune) {
    const used = ["l1", "l2"].filter((name) => versions.some((version) => version.tuned?.[name] > 0));
    const now = versions.at(-1)?.tuned ?? {};
    const penalty = used.map((name) => `${name} = ${figure(now[name])}`).join(", ");
    all.push(chart(`the tuner's penalty, now ${penalty || "none"}`, "penalty", used.map((name) => series(name, (version) => version.tuned?.[name])), true));
    const memory = ({ tuned, firstRow, lastRow }) => tuned && (tuned.halfLife ?? lastRow - firstRow + 1);
    all.push(one(`the tuner's half-life, now ${now.halfLife ?? "none"}`, "rows, or the window", memory, true));
  }
  const lags = [series("rows not yet learnt", (version) => version.lagRows)];
  if (summary.source) lags.push(series("records not yet read", (version) => version.lagRecords));
  all.push(chart("lag at each version", "lag", lags));
  all.push(one("objective of each version", "F", (version) => version.objective));
  all.push(one("duality gap of each version", "gap", (version) => version.gap, true));
  return [...terms, ...all];
}

async function askForTerms(own, version) {
  if (own.terms.version === version || performance.now() - own.terms.asked < TERMS_EVERY_MS) return;
  own.terms.asked = performance.now();
  const answer = await call(`v1/models/${encodeURIComponent(own.name)}/terms`);
  if (answer.ok) Object.assign(own.terms, await answer.json());
  own.fresh = true;
}

function showWatched(summary) {
  const own = watched;
  const source = summary.source;
  own.summary = summary;
  byId("problem").textContent = [summary.problem, source?.problem].filter(Boolean).join("; ");
  const counts = source?.notices.length ? [`Skipped records: ${source.skipped}. Lost offsets: ${source.lostOffsets}.`] : [];
  byId("notices").replaceChildren(...[...summary.notices, ...counts, ...(source?.notices.slice(-3) ?? [])].map((text) => element("li", "", text)));
  if (!own.fresh) return;
  own.fresh = false;
  const specs = charts(own.versions, summary, own.terms.charts);
  const holder = byId("charts");
  while (holder.children.length > specs.length) holder.lastChild.remove();
  while (holder.children.length < specs.length) holder.append(element("section", ""));
  specs.forEach((spec, k) => draw(holder.children[k], { ...spec, title: `${own.name}: ${spec.title}` }));
}

async function refresh() {
  try {
    const answer = await call("v1/models");
    byId("login").hidden = answer.status !== 401;
    byId("status").textContent = answer.ok || answer.status === 401 ? "" : `The service answered ${answer.status}.`;
    if (answer.ok) {
      const { models } = await answer.json();
      const summary = models.find((model) => model.name === watched?.name) ?? models[0];
      if (summary && (summary.name !== watched?.name || watched.ended)) watch(summary.name);
      showModels(models);
      byId("charts").style.display = summary ? "" : "none";
      if (summary?.version) await askForTerms(watched, summary.version);
      if (summary && summary.name === watched.name) showWatched(summary);
    }
  } catch {
    byId("status").textContent = "The service does not answer. Trying again.";
  }
  setTimeout(refresh, 500);
}

byId("token").oninput = (event) => { token = event.target.value.trim(); };
refresh();
