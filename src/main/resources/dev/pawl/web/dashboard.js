
const byId = (id) => document.getElementById(id);
const KEPT_VERSIONS = 300;
let token = "";
let watched = null; // {name, versions, abort, summary, fresh, ended}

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
    const error = measures(model.runningError).map(([name, value]) => `${name} ${figure(value)}`);
    const state = model.problem ? "cannot fit" : model.version === 0 ? "waiting for rows" : model.stopReason;
    const window = model.version ? `${model.firstRow}–${model.lastRow}` : "–";
    const row = cells("td", ["", model.loss, model.version, window, model.acceptedRows - model.lastRow,
      figure(model.objective, 7), figure(model.gap, 2), error.join(", ") || "–", state]);
    const button = element("button", "link", model.name);
    button.onclick = () => { watch(model.name); showModels(models); };
    row.firstChild.append(button);
    row.className = model.name === watched?.name ? "chosen" : "";
    return row;
  });
  const head = cells("th", ["model", "loss", "version", "rows", "lag", "objective", "gap", "running error", "state"]);
  byId("models").replaceChildren(...(rows.length ? [head, ...rows] : []));
  byId("empty").hidden = rows.length > 0;
}

// Server-sent events through fetch, since EventSource cannot send the token.
async function watch(name) {
  watched?.abort.abort();
  const own = (watched = { name, versions: [], abort: new AbortController(), fresh: true });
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

async function showWatched(summary) {
  const own = watched;
  own.summary = summary;
  byId("problem").textContent = summary.problem ?? "";
  if (!own.fresh) return;
  own.fresh = false;
  const series = (name, y) => ({ name, x: own.versions.map((version) => version.lastRow), y: own.versions.map(y) });
  const chart = (title, yLabel, lines, logY) => ({ title: `${own.name}: ${title}`, xLabel: "last row", yLabel, series: lines, logY });
  const errors = measures(own.versions.at(-1)?.runningError).map(([name]) => series(name, (version) => version.runningError[name]));
  draw(byId("objective"), chart("objective of each version", "F", [series("objective", (version) => version.objective)]));
  draw(byId("gap"), chart("duality gap of each version", "gap", [series("gap", (version) => version.gap)], true));
  draw(byId("error"), chart("running error, on rows not yet learnt from", "error", errors));
  draw(byId("coefficients"), { title: `${own.name}: largest coefficients, per deviation of their column`, bars: summary.largest ?? [] });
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
      if (summary) await showWatched(summary);
    }
  } catch {
    byId("status").textContent = "The service does not answer. Trying again.";
  }
  setTimeout(refresh, 500);
}

byId("token").oninput = (event) => { token = event.target.value.trim(); };
refresh();
