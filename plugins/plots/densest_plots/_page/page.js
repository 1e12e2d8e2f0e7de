// Draws the charts and runs the table. Whatever comes from the input is set as textContent, never as markup.
"use strict";

const { charts, table } = JSON.parse(document.getElementById("content").textContent);
const [search, count, tip] = ["search", "count", "tip"].map((id) => document.getElementById(id));
const views = [...document.querySelectorAll(".chart")];
const MOST_LISTED = 500;
const MOST_TIP_COLUMNS = 10;
const searched = table.rows.map((row) => row.join("\n").toLowerCase());
const rowOfVertex = new Map(table.vertices.map((vertex, row) => [vertex, row]));
const order = table.rows.map((_, row) => row);
const spots = new Map();

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function matrixOf({ cells, rows, columns }) {
  const matrix = rows.map(() => new Array(columns.length).fill(null));
  cells.shade.forEach((shade, cell) => (matrix[cells.row[cell]][cells.column[cell]] = shade));
  return matrix;
}

function tipFor(about, point) {
  if (about.cells) return `${about.rows[point.y]} → ${about.columns[point.x]}`;
  const row = table.rows[rowOfVertex.get(about.vertices[point.pointNumber])] ?? [];
  const cells = row.slice(0, MOST_TIP_COLUMNS).map((cell, column) => `${table.columns[column]}: ${cell.slice(0, 60)}`);
  return [about.tips[point.pointNumber], ...cells].join("\n");
}

async function draw({ data, layout }, view) {
  const abouts = data.map((trace) => trace.meta);
  for (const trace of data) {
    if (trace.meta?.cells) Object.assign(trace, { z: matrixOf(trace.meta), hoverongaps: false });
    if (view === views[0]) trace.meta?.vertices?.forEach((vertex, at) => spots.set(vertex, [trace.x[at], trace.y[at]]));
    delete trace.meta;
  }
  const ring = { symbol: "circle-open", size: 16, color: "#000", line: { width: 2 } };
  data.push({ type: "scatter", mode: "markers", x: [], y: [], marker: ring, hoverinfo: "skip" });
  await Plotly.newPlot(view, data, layout, {
    responsive: true,
    displaylogo: false,
    displayModeBar: true,
    showTips: false,
    doubleClick: "reset",
    modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d"]],
  });
  view.on("plotly_hover", ({ points: [point], event }) => {
    tip.textContent = tipFor(abouts[point.curveNumber], point);
    tip.hidden = false;
    tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
  });
  view.on("plotly_unhover", () => (tip.hidden = true));
}

function ringInPicture(rows) {
  if (!spots.size) return;
  const points = rows.map((row) => spots.get(table.vertices[row])).filter(Boolean);
  const [x, y] = [0, 1].map((axis) => [points.map((point) => point[axis])]);
  Plotly.restyle(views[0], { x, y }, views[0].data.length - 1);
}

function list() {
  const wanted = search.value.trim().toLowerCase();
  const matches = order.filter((row) => searched[row].includes(wanted));
  const listed = matches.slice(0, MOST_LISTED);
  const lines = listed.map((row) => {
    const line = document.createElement("tr");
    line.append(...table.rows[row].map((cell) => element("td", cell)));
    return line;
  });
  document.querySelector("tbody").replaceChildren(...lines);
  const total = `${order.length.toLocaleString("en")} ${order.length === 1 ? "row" : "rows"}`;
  count.textContent =
    (wanted ? `${matches.length.toLocaleString("en")} of ${total}` : total) +
    (listed.length < matches.length ? `; the first ${MOST_LISTED} are listed` : "");
  return wanted ? listed : [];
}

function sortBy(column, heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const cells = table.rows.map((row) => row[column]);
  const inWords = new Intl.Collator(undefined, { numeric: true }).compare;
  const areNumbers = cells.every((cell) => Number.isFinite(Number(cell)));
  order.sort((a, b) => sign * (areNumbers ? cells[a] - cells[b] : inWords(cells[a], cells[b])));
  list();
}

const headings = document.querySelector("thead").insertRow();
table.columns.forEach((name, column) => {
  const heading = headings.appendChild(document.createElement("th"));
  heading.appendChild(element("button", name)).addEventListener("click", () => sortBy(column, heading));
});
list();
Promise.all(charts.map((chart, number) => draw(chart, views[number]))).then(() => {
  search.addEventListener("input", () => ringInPicture(list()));
  document.body.dataset.ready = "yes";
});
