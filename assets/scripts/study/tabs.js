// The tabs: which one is open, which of its views are offered, and which have nothing to show.

import { actions } from "../shared/actions.js";
import { registerCallbacks, setProps } from "../shared/dash-and-plotly.js";
import { whenMounted } from "../shared/mounting.js";
import { isTurning, turnTo } from "./kept-views.js";
import * as keys from "./keys.js";

let open = "";
/** @type {Record<string, string>} What each view without content would need. */
let lacks = {};
/** @type {WeakMap<HTMLElement, string>} The view that each tab showed last. */
const lastViews = new WeakMap();

const tabs = () => [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("#tabs button"))];
const viewsOf = (/** @type {HTMLElement} */ tab) => (tab.dataset.value ?? "").split(" ");

function show() {
  /** @type {string[]} */
  let offered = [];
  tabs().forEach((tab, index) => {
    const views = viewsOf(tab);
    const isEmpty = views.every((view) => lacks[view]);
    tab.classList.toggle("dimmed", isEmpty);
    tab.title = `${tab.dataset.question} ${isEmpty ? lacks[views[0]] : `(${index + 1})`}`;
    tab.setAttribute("aria-current", String(views.includes(open)));
    if (!views.includes(open)) return;
    lastViews.set(tab, open);
    offered = views.length > 1 ? views : [];
  });
  for (const label of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("#view label"))) {
    const view = label.querySelector("input")?.value ?? "";
    label.toggleAttribute("data-offered", offered.includes(view));
    label.toggleAttribute("data-dimmed", view in lacks);
    label.title = lacks[view] ?? "";
  }
}

/** @param {string} view */
function openView(view) {
  open = view;
  show();
  turnTo(view);
}

/**
 * Open the view that an address names. It overrules a click of which Dash has yet to hear.
 * @param {string} view
 */
export function followAddress(view) {
  if (isTurning()) openView(view);
  else if (view !== open) setProps("view", { value: view });
}

/**
 * Open the view that a tab showed last, or else its first with content.
 * @param {HTMLElement} tab
 */
function openTab(tab) {
  const views = viewsOf(tab);
  openView(lastViews.get(tab) ?? views.find((view) => !lacks[view]) ?? views[0]);
}

/**
 * Open a tab by its number, or the next of its views if it is open.
 * @param {number} digit
 */
function press(digit) {
  const tab = tabs()[digit - 1];
  if (!tab) return;
  const views = viewsOf(tab);
  if (views.includes(open)) openView(views[(views.indexOf(open) + 1) % views.length]);
  else openTab(tab);
}

document.addEventListener("click", (event) => {
  if (!(event.target instanceof HTMLInputElement && event.target.matches("#view input"))) return;
  event.stopPropagation(); // Dash hears of it from `turnTo`.
  openView(event.target.value);
}, true);
actions["open-tab"] = (_views, tab) => openTab(tab);
keys.bind(
  "1 to 7",
  "Open a tab, and then its next view",
  Object.fromEntries([1, 2, 3, 4, 5, 6, 7].map((digit) => [digit, () => press(digit)])),
);
whenMounted("#view", (/** @type {Element} */ views) => {
  open = /** @type {HTMLInputElement | null} */ (views.querySelector(":checked"))?.value ?? open;
  show();
});
registerCallbacks("tabs", {
  /**
   * @param {string} view
   * @param {Record<string, string> | null} lacking
   */
  receive(view, lacking) {
    [open, lacks] = [view, lacking ?? {}];
    show();
  },
});
