// Draws the lists of `components/shared/event_list.py`.

import { whenMounted } from "../shared/mounting.js";
import { ordered } from "./ordering.js";

const ROWS_AT_A_TIME = 60;

/**
 * Each list's order, so that it is the same on the way back from an event's signals.
 * @type {Map<string, {title: string, descending: boolean}>}
 */
const orders = new Map();

/**
 * @param {string} tag
 * @param {...(string | Node)} children
 * @returns {HTMLElement}
 */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @param {HTMLElement} host */
function mount(host) {
  /** @type {{columns: import("./ordering.js").Column[], sortedBy: number, places: string[]}} */
  const { columns, sortedBy, places } = JSON.parse(host.dataset.events ?? "");
  const body = element("tbody");
  /** @type {number[]} */
  let waiting = [];

  /** @param {number} row */
  function drawRow(row) {
    const [time, ...others] = columns.map((column) => column.cells[row]);
    // The row takes the click. The button is its stop for the keyboard.
    const opener = Object.assign(element("button", time), { className: "place-link", title: "Show its signals" });
    const cells = others.map((text, at) => Object.assign(element("td", text), { className: columns[at + 1].keys ? "" : "words" }));
    const drawn = element("tr", Object.assign(element("th", opener), { scope: "row" }), ...cells);
    Object.assign(drawn.dataset, { action: "show-place", value: places[row] });
    return drawn;
  }

  const drawMore = () => body.append(...waiting.splice(0, ROWS_AT_A_TIME).map(drawRow));

  /**
   * @param {number} by
   * @param {boolean} descending
   */
  function sort(by, descending) {
    orders.set(host.id, { title: columns[by].title, descending });
    heads.forEach((head, at) => head.setAttribute("aria-sort", at !== by ? "none" : descending ? "descending" : "ascending"));
    waiting = ordered(columns[by], descending);
    body.replaceChildren();
    drawMore();
    host.scrollTop = 0;
  }

  /** @type {HTMLElement[]} */
  const heads = columns.map(({ title, unit, keys }, at) => {
    const button = element("button", element("span", title), element("small", unit));
    const head = Object.assign(element("th", button), { scope: "col", className: keys ? "" : "words" });
    button.addEventListener("click", () => {
      const now = head.getAttribute("aria-sort");
      sort(at, now === "none" ? at > 0 && Boolean(keys) : now === "ascending");
    });
    return head;
  });

  host.replaceChildren(element("table", element("thead", element("tr", ...heads)), body));
  host.addEventListener("scroll", () => host.scrollHeight - host.scrollTop < 3 * host.clientHeight && drawMore());
  const kept = orders.get(host.id);
  const keptBy = columns.findIndex(({ title }) => title === kept?.title);
  if (kept && keptBy >= 0) sort(keptBy, kept.descending);
  else sort(sortedBy, sortedBy > 0);
}

whenMounted(".event-list", mount);
