// What is known of each chart and result table, for its export and for the table behind it.

import { isLoading } from "../shared/dash-and-plotly.js";
import { whenMounted } from "../shared/mounting.js";

const definitions = [];
const isShown = (element) => element.checkVisibility({ visibilityProperty: true }) && element.offsetWidth > 0;
const textOf = (element) => element.innerText.replace(/\s+/g, " ").trim();

/**
 * Describe the charts that match. Later descriptions overrule earlier ones, except that notes add up.
 * Each entry is a function of the chart's element:
 *   tables   [{ name, header, rows }], whose cells are numbers or text
 *   ready    whether there is anything to export
 *   title, notes   what stands above the exported figure
 *   around, above, below   elements that belong in it: in their places, cut to the chart, or under it
 * `legend` gets the entries of the nearest legend, and `beside` keeps the button off the chart.
 */
function define(selector, description) {
  definitions.push({ selector, description });
  // A chart takes the focus, so that Enter can open its table.
  whenMounted(selector, (host) => {
    host.tabIndex = 0;
    host.setAttribute("aria-keyshortcuts", "Enter");
  });
}

const selectors = () => definitions.map(({ selector }) => selector).join();
const partOf = (host) => host.closest(".panel, .view, .card") ?? document.querySelector("main");

function isSimulated(host) {
  const heading = document.getElementById("study-heading");
  const places = heading ? [heading, host.closest(".panel")] : [document.querySelector("main")];
  return places.some((place) => place?.querySelector(".badge"));
}

/** Return what an export has to say if the open study's stages are a draft. */
const draftNotes = () => (document.querySelector(".timeline .draft-badge") ? ["Draft stages, by a model"] : []);

/** Return the headings and hints that the page shows with the chart. */
function captionsOf(host) {
  if (host.closest(".timeline")) return [];
  const found = [...partOf(host).querySelectorAll(".toolbar > :is(h2, h3, .hint)"), ...host.closest(".night-graph, .graph, .table")?.parentElement.querySelectorAll(":scope > .hint") ?? []];
  return found.filter((each) => isShown(each) && partOf(each) === partOf(host)).map(textOf);
}

function legendOf(host) {
  const entries = [...partOf(host).querySelectorAll(".legend > span")].filter((each) => isShown(each) && partOf(each) === partOf(host));
  return entries.map((entry) => {
    const { backgroundColor, borderTopColor, borderTopStyle, borderTopLeftRadius } = getComputedStyle(entry.querySelector(".swatch") ?? entry);
    const stroke = borderTopStyle === "none" ? "none" : borderTopColor;
    return { label: entry.textContent, fill: backgroundColor, stroke, dotted: borderTopStyle === "dotted", round: borderTopLeftRadius === "50%" };
  });
}

/** Return the chart in or around an element, or null if there is none that has something to show. */
function at(element) {
  const host = element.closest?.(selectors());
  if (!host || host.closest("dialog") || !isShown(host) || host.closest(".waiting") || isLoading(host)) return null;
  const matching = definitions.filter(({ selector }) => host.matches(selector)).map(({ description }) => description);
  const known = Object.assign({}, ...matching);
  if (!known.tables || known.ready?.(host) === false) return null;
  const title = known.title?.(host) ?? host.getAttribute("aria-label") ?? captionsOf(host)[0] ?? viewTitle();
  const parts = (name) => known[name]?.(host) ?? [];
  return {
    host,
    title,
    parts,
    isFigure: !host.matches(".table"),
    beside: known.beside,
    simulated: isSimulated(host),
    draftStages: draftNotes().length > 0,
    legend: () => (known.legend ?? ((entries) => entries))(legendOf(host)),
    notes: () => [...new Set([...draftNotes(), ...captionsOf(host), ...matching.flatMap(({ notes }) => notes?.(host) ?? [])])].filter((note) => note && !title.includes(note)),
    tables() {
      return known.tables(host, this, known).filter(({ rows }) => rows.length);
    },
  };
}

const viewTitle = () => `${document.querySelector("#view label:has(:checked), nav .current")?.textContent ?? "Results"} table`;
const inSight = () => [...document.querySelectorAll(selectors())].map(at).filter(Boolean);

/** Return a number that the page shows as a number again, so that a spreadsheet can reckon with it. */
function cellOf(cell) {
  const text = textOf(cell);
  if (text === "–") return "";
  return /^[−+-]?(0|[1-9]\d{0,2}(,\d{3})*|[1-9]\d*)(\.\d+)?$/.test(text) && cell.matches("td") ? Number(text.replace("−", "-").replaceAll(",", "")) : text;
}

define(".table", {
  ready: (host) => Boolean(host.querySelector("tbody tr")),
  tables(host, { title }) {
    const [header, ...rows] = [...host.querySelectorAll("tr")].map((row) => [...row.cells].flatMap((cell) => Array(cell.colSpan).fill(cellOf(cell))));
    return [{ name: title, header: header.map((name) => name || "Row"), rows }];
  },
});

export { define, at, inSight };
