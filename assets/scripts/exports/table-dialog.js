// The table behind a chart, and the three ways to it: a button at the chart, Enter, and the Export menu.

import { clamp } from "../shared/clamp.js";
import * as drawing from "../shared/drawing.js";
import * as wording from "../shared/wording.js";
import * as charts from "./charts.js";
import * as downloads from "./downloads.js";

const ROWS_PER_PAGE = 200;

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const button = (text, onclick, more) => make("button", { className: "button small", onclick, ...more }, text);

function saveButtons(chart) {
  const kinds = chart.isFigure ? ["svg", "png"] : [];
  return kinds.map((kind) => button(kind.toUpperCase(), ({ target }) => downloads.saveChart(target, chart, kind), { ariaLabel: `${chart.title} as ${kind.toUpperCase()}` }));
}

/** Give the numbers of a column the same decimals, so that they line up. */
function formats(header, rows) {
  return header.map((_, column) => {
    const numbers = rows.map((row) => row[column]).filter(Number.isFinite);
    const decimals = Math.max(0, ...numbers.map((value) => downloads.spelled(value).split(".")[1]?.length ?? 0));
    const largest = Math.max(...numbers.map(Math.abs)) || 1;
    const shown = clamp(decimals, 0, clamp(3 - Math.floor(Math.log10(largest)), 4, 12));
    return (cell) => (Number.isFinite(cell) ? cell.toFixed(shown).replace("-", "−") : downloads.spelled(cell) || "–");
  });
}

function tableElement({ name, header }, rows) {
  const format = formats(header, rows);
  const cell = (value, column) => make(column ? "td" : "th", column ? {} : { scope: "row" }, format[column](value));
  const head = make("thead", {}, make("tr", {}, ...header.map((title) => make("th", { scope: "col" }, title))));
  return make("table", { ariaLabel: name }, head, make("tbody", {}, ...rows.map((row) => make("tr", {}, ...row.map(cell)))));
}

function open(chart) {
  const tables = chart.tables();
  const body = make("div", { className: "table", tabIndex: 0, role: "group", ariaLabel: "Values" });
  const count = make("span", { className: "hint", role: "status" });
  const choice = make("select", { ariaLabel: "Part of the figure", hidden: tables.length < 2, onchange: () => show(0) }, ...tables.map(({ name }) => new Option(name)));
  const chosen = () => tables[choice.selectedIndex];
  const turns = [["Previous", -1], ["Next", 1]].map(([text, step]) => button(text, () => show(page + step)));
  let page;

  function show(wanted) {
    const rows = chosen()?.rows ?? [];
    const pages = Math.ceil(rows.length / ROWS_PER_PAGE);
    page = clamp(wanted, 0, pages - 1);
    const [from, to] = [page * ROWS_PER_PAGE, Math.min((page + 1) * ROWS_PER_PAGE, rows.length)];
    body.replaceChildren(pages ? tableElement(chosen(), rows.slice(from, to)) : make("p", { className: "notice" }, "This figure shows no values here."));
    body.scrollTop = 0;
    count.textContent = (pages > 1 ? `${from + 1} to ${to} of ` : "") + wording.counted(rows.length, "row");
    for (const turn of turns) turn.hidden = pages < 2;
  }

  const csv = button("CSV", ({ target }) => downloads.saveChart(target, chart, "csv", chosen()), { ariaLabel: "This table as CSV", disabled: !tables.length });
  const row = (...children) => make("div", { className: "row" }, ...children);
  const spacer = () => make("span", { className: "spacer" });
  const dialog = make(
    "dialog",
    { className: "card chart-table", ariaLabel: chart.title, onclose: () => dialog.remove() },
    row(make("h2", {}, chart.title), ...(chart.simulated ? [make("span", { className: "badge" }, "Simulated")] : []), spacer(), button("Close", () => dialog.close())),
    make("p", { className: "hint" }, chart.notes().join(" · ")),
    row(choice, count, ...turns, spacer(), make("span", { className: "label" }, "Save as"), csv, ...saveButtons(chart)),
    body,
    make("p", { className: "download-state", role: "status" }),
  );
  show(0);
  document.body.appendChild(dialog).showModal();
}

// One button serves all charts, so that none carries controls while it is only looked at.
const handle = make("button", { className: "button icon chart-handle", hidden: true, tabIndex: -1, ariaLabel: "Table and export", title: "Table and export (Enter)" });
let handled = null;

/** Put the button in the first corner of the chart that holds no other control. */
function offer(element) {
  if (element === handle || (handled?.isConnected && handled.contains(element) && !handle.hidden)) return;
  const chart = element && charts.at(element);
  [handled, handle.hidden] = [chart?.host, true];
  if (!chart) return;
  const { left, right, top, bottom } = chart.host.getBoundingClientRect();
  const side = 1.3 * drawing.rem();
  const corners = chart.isFigure ? [[right - side, top], [right - side, bottom - side], [left, top]] : [[right - side, top - side + 1], [right - side, bottom - 1], [left, top]];
  const isFree = ([x, y]) => !document.elementFromPoint(x + side / 2, y + side / 2)?.closest("button, a, summary, label, .select");
  const [x, y] = chart.beside ? [right - 1, top] : corners.find(isFree) ?? corners[0];
  Object.assign(handle.style, { left: `${x}px`, top: `${y}px` });
  document.body.appendChild(handle).hidden = false;
}

function openAt(element) {
  const chart = charts.at(element);
  handle.hidden = true;
  if (chart) open(chart);
}

handle.onclick = () => openAt(handled);
document.addEventListener("pointerover", ({ target, buttons }) => offer(buttons ? null : target));
document.addEventListener("focusin", ({ target }) => target.matches(":focus-visible") && offer(target));
document.addEventListener("scroll", () => (offer(null), document.activeElement.matches(":focus-visible") && offer(document.activeElement)), true);
document.addEventListener("keydown", (event) => {
  if (event.target !== handle && event.key !== "Enter") return offer(null);
  if (event.key !== "Enter" || charts.at(event.target)?.host !== event.target) return;
  event.preventDefault();
  openAt(event.target);
});

function listed(chart) {
  const table = button("Table", () => open(chart), { ariaLabel: `${chart.title} as a table` });
  const csv = () => button("CSV", ({ target }) => downloads.saveChart(target, chart, "csv", chart.tables()[0]), { ariaLabel: `${chart.title} as CSV` });
  return make("div", { className: "row" }, make("span", { title: chart.title }, chart.title), ...(chart.isFigure ? [table, ...saveButtons(chart)] : [csv()]));
}

document.addEventListener("toggle", ({ target }) => {
  const list = target.open && target.querySelector(".chart-list");
  if (!list) return;
  const rows = charts.inSight().map(listed);
  list.replaceChildren(...(rows.length ? rows : [make("p", { className: "hint" }, "None has been drawn yet.")]));
}, true);
