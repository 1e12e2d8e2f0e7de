// Draws the charts and runs the table. Whatever comes from the input is set as textContent, never as markup.
"use strict";

const { charts, table, ties } = JSON.parse(document.getElementById("content").textContent);
const [search, count, tip, member] = ["search", "count", "tip", "member"].map((id) => document.getElementById(id));
const views = [...document.querySelectorAll(".chart")];
const MOST_LISTED = 500;
const MOST_TIP_COLUMNS = 10;
const searched = table.rows.map((row) => row.join("\n").toLowerCase());
const rowOfVertex = new Map(table.vertices.map((vertex, row) => [vertex, row]).reverse());
const order = table.rows.map((_, row) => row);
const spots = new Map();
const chosen = { group: null };
const isInGroup = (row) => chosen.group === null || table.groups[row] === chosen.group;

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

// How much room a name has is known only in the browser. One that would cover an earlier one, or be cut off, is hidden.
function declutter(view) {
  const frame = view.querySelector(".nsewdrag").getBoundingClientRect();
  for (const selector of [".textpoint text", ".xtick text", ".ytick text"]) {
    const taken = [];
    const texts = [...view.querySelectorAll(selector)].map((text) => [text, text.getBoundingClientRect()]);
    for (const [text, box] of texts) {
      const meets = (other) =>
        box.left < other.right && other.left < box.right && box.top + 2 < other.bottom && other.top + 2 < box.bottom;
      const isCutOff = selector === ".textpoint text" && (box.left < frame.left || box.right > frame.right);
      const isHidden = isCutOff || taken.some(meets);
      text.style.visibility = isHidden ? "hidden" : "";
      if (!isHidden) taken.push(box);
    }
  }
}

async function draw({ data, layout }, view) {
  const firstWithNames = data.findIndex((trace) => trace.text);
  view.tieTrace = firstWithNames < 0 ? data.length : firstWithNames;
  const line = { color: "#000", width: 1.5 };
  data.splice(view.tieTrace, 0, { type: "scatter", mode: "lines", x: [], y: [], line, hoverinfo: "skip" });
  const abouts = data.map((trace) => trace.meta);
  for (const trace of data) {
    if (trace.meta?.cells) Object.assign(trace, { z: matrixOf(trace.meta), hoverongaps: false });
    if (view === views[0]) trace.meta?.vertices?.forEach((vertex, at) => spots.set(vertex, [trace.x[at], trace.y[at]]));
    delete trace.meta;
  }
  const ring = { symbol: "circle-open", size: 16, color: "#000", line: { width: 2 } };
  data.push({ type: "scatter", mode: "markers", x: [], y: [], marker: ring, hoverinfo: "skip" });
  view.whole = [[...layout.xaxis.range], [...layout.yaxis.range]];
  if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false; // A finger must be able to scroll past.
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
  view.on("plotly_click", ({ points: [point] }) => {
    const about = abouts[point.curveNumber];
    const vertex = about.cells ? about.rowVertices[point.y] : about.vertices[point.pointNumber];
    const row = table.vertices.findIndex((each, at) => each === vertex && isInGroup(at));
    if (row >= 0) chooseMember(row);
  });
  view.on("plotly_afterplot", () => declutter(view));
  declutter(view);
}

function markInPicture(vertices, pairs = []) {
  if (!spots.size) return;
  const rings = vertices.map((vertex) => spots.get(vertex)).filter(Boolean);
  const drawn = pairs.map((pair) => pair.map((vertex) => spots.get(vertex))).filter((ends) => ends.every(Boolean));
  const lines = drawn.flatMap((ends) => [...ends, [null, null]]);
  const [x, y] = [0, 1].map((axis) => [lines, rings].map((points) => points.map((point) => point[axis])));
  Plotly.restyle(views[0], { x, y }, [views[0].tieTrace, views[0].data.length - 1]);
}

function matches() {
  const wanted = search.value.trim().toLowerCase();
  return order.filter((row) => isInGroup(row) && searched[row].includes(wanted));
}

function lineFor(row) {
  const line = document.createElement("tr");
  line.append(...table.rows[row].map((cell) => element("td", cell)));
  if (table.vertices.length) {
    Object.assign(line, { tabIndex: 0, onclick: () => chooseMember(row) });
    line.onkeydown = (event) => event.key === "Enter" && chooseMember(row);
    line.dataset.row = row;
  }
  return line;
}

function list() {
  const rows = matches();
  const listed = rows.slice(0, MOST_LISTED);
  document.querySelector("tbody").replaceChildren(...listed.map(lineFor));
  const total = `${order.length.toLocaleString("en")} ${order.length === 1 ? "row" : "rows"}`;
  count.textContent =
    (rows.length < order.length ? `${rows.length.toLocaleString("en")} of ${total}` : total) +
    (listed.length < rows.length ? `; the first ${MOST_LISTED} are listed` : "");
  return rows.length < order.length ? listed : [];
}

function narrow() {
  member.hidden = true;
  markInPicture(list().map((row) => table.vertices[row]));
}

function tiesOf(row) {
  const { ends, weights } = ties[table.groups[row]];
  const vertex = table.vertices[row];
  const own = ends[0].flatMap((tail, tie) =>
    tail === vertex || ends[1][tie] === vertex ? [[tail + ends[1][tie] - vertex, weights?.[tie]]] : [],
  );
  return own.sort((one, other) => (other[1] ?? 0) - (one[1] ?? 0));
}

function chooseMember(row) {
  const own = ties ? tiesOf(row) : [];
  const items = own.map(([other, weight]) => {
    const item = document.createElement("li");
    item.append(element("span", table.names[rowOfVertex.get(other)] ?? "(not listed)"), element("span", weight ?? ""));
    return item;
  });
  const where = document.getElementById("groups") ? `group ${table.groups[row] + 1}` : "the group";
  member.querySelector("h3").textContent = table.names[row];
  member.querySelector("p").textContent = ties
    ? `${own.length} ${own.length === 1 ? "tie" : "ties"} in ${where}${own[0]?.[1] === undefined ? "" : ", by weight"}`
    : "This page does not hold the ties. They are too many, or they are not between pairs.";
  member.querySelector("ul").replaceChildren(...items);
  member.hidden = false;
  for (const line of document.querySelectorAll("tbody tr")) line.ariaCurrent = line.dataset.row == row ? "true" : null;
  const vertex = table.vertices[row];
  markInPicture([vertex], own.map(([other]) => [vertex, other]));
}

function viewOf(group) {
  if (group !== null && charts[0].views[group]) return charts[0].views[group];
  const points = table.vertices.filter((_, row) => table.groups[row] === group).map((vertex) => spots.get(vertex));
  const drawn = points.filter(Boolean);
  if (!drawn.length) return views[0].whole;
  return [0, 1].map((axis) => {
    const [low, high] = [Math.min, Math.max].map((pick) => drawn.map((point) => point[axis]).reduce((a, b) => pick(a, b)));
    const margin = 0.25 * (high - low) || 0.05 * Math.abs(views[0].whole[axis][1] - views[0].whole[axis][0]);
    return [low - margin, high + margin];
  });
}

function chooseGroup(button) {
  for (const other of button.parentNode.children) other.ariaPressed = other === button;
  chosen.group = button.dataset.group ? Number(button.dataset.group) : null;
  narrow();
  if (!charts.length) return;
  const [across, up] = viewOf(chosen.group);
  Plotly.relayout(views[0], { "xaxis.range": [...across], "yaxis.range": [...up] });
}

// A cell that a spreadsheet would run as a formula gets an apostrophe, as in the command's own CSV files.
function csvCell(cell) {
  const isFormula = /^\s*[=+\-@]/.test(cell) && !/^-[\d.]+(e[+-]?\d+)?$/i.test(cell);
  return `"${isFormula ? "'" : ""}${cell.replaceAll('"', '""')}"`;
}

function download() {
  const lines = [table.columns, ...matches().map((row) => table.rows[row])].map((row) => row.map(csvCell).join(","));
  const file = new Blob(["\ufeff", lines.join("\r\n"), "\r\n"], { type: "text/csv" });
  const name = chosen.group === null ? "members.csv" : `group-${chosen.group + 1}.csv`;
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: name }).click();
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
  search.addEventListener("input", narrow);
  document.getElementById("download").addEventListener("click", download);
  for (const button of document.querySelectorAll("#groups button")) button.onclick = () => chooseGroup(button);
  document.body.dataset.ready = "yes";
});
