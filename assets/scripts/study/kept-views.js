// Keeps the views that were opened, so that going back to one needs neither the server nor Plotly. Topic: "view".
//
// Each view has a slot in Dash's layout, but only the open one's is in the document. So no script, key or export
// finds a hidden view, and the browser spends nothing on it. React minds no more than the inside of a slot.

import { noUpdate, registerCallbacks, setProps } from "../shared/dash-and-plotly.js";
import { whenMounted } from "../shared/mounting.js";
import { changed } from "../shared/topics.js";

/**
 * @typedef {Record<string, unknown>} Inputs By the names in `components/shared/held.py`.
 * @typedef {object} Kept
 * @property {HTMLElement} slot
 * @property {MutationObserver} watch Hears what is drawn into the slot while it is hidden.
 * @property {Inputs} held What the view's copies hold.
 * @property {string | null} basis What it was drawn from, or null if it has to be drawn anew.
 */

/** @type {Map<string, Kept>} */
let views = new Map();
/** @type {HTMLElement | null} */
let body = null;
/** @type {Inputs} */
let inputs = {};
let open = "";
/** @type {string | null} The view that is shown, until Dash is told of it. */
let untold = null;

/** A view follows the selection by its callbacks. Its controls may also rest on the study and the settings. */
const basis = () => JSON.stringify([inputs.study, inputs.settings]);

/** @param {HTMLElement} slot */
function keep(slot) {
  // A figure that arrives for a hidden view is drawn without a size.
  const watch = new MutationObserver(() => (kept.basis = null));
  /** @type {Kept} */
  const kept = { slot, watch, held: inputs, basis: slot.firstChild ? basis() : null }; // The page may have brought it.
  return kept;
}

function followPage() {
  if (body === document.getElementById("view-body")) return;
  [body, open] = [document.getElementById("view-body"), ""];
  const slots = /** @type {HTMLElement[]} */ ([...(body?.children ?? [])]);
  views = new Map(slots.map((slot) => [slot.dataset.view ?? "", keep(slot)]));
}

/**
 * @param {string} name
 * @param {Kept} kept
 */
function drawAnew(name, kept) {
  Object.assign(kept, { held: inputs, basis: basis() });
  if (kept.slot.firstChild) setProps(kept.slot.id, { children: null });
  setProps(`${name}-wanted`, { data: performance.now() });
}

/** Hand the open view what has changed since it last heard. */
function bringUpToDate() {
  const kept = views.get(open);
  if (!kept?.slot.querySelector(".view")) return;
  const news = Object.entries(inputs).filter(([name, data]) => JSON.stringify(data) !== JSON.stringify(kept.held[name]));
  kept.held = inputs;
  for (const [name, data] of news) setProps(`${open}-held-${name}`, { data });
}

/** @param {string} name */
function show(name) {
  const [left, kept] = [views.get(open), views.get(name)];
  if (!kept || !body) return;
  left?.watch.observe(left.slot, { childList: true, subtree: true });
  kept.watch.disconnect();
  open = name;
  if (kept.basis !== basis() || !kept.slot.querySelector(".view")) drawAnew(name, kept);
  kept.slot.classList.add("returning");
  body.replaceChildren(kept.slot);
  changed("view", "selection"); // What the scripts draw in it has missed the window's moves.
}

/**
 * Show a view at once, and tell Dash after the paint, since its steps take longer than the view itself.
 * @param {string} name
 */
export function turnTo(name) {
  if (name !== open && body?.isConnected) show(name);
  bringUpToDate();
  untold = name;
  const tell = () => {
    if (untold !== name) return;
    untold = null;
    if (document.getElementById("view")) setProps("view", { value: name });
  };
  requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(tell))); // Some charts draw once they have a size.
}

/** Whether a view is shown of which Dash has yet to hear. */
export const isTurning = () => untold !== null;

whenMounted(".view", () => {
  bringUpToDate();
  changed("view");
});

registerCallbacks("views", {
  /**
   * @param {string} name
   * @param {unknown} study
   * @param {unknown} selection
   * @param {unknown} settings
   * @param {unknown} breaths
   */
  receive(name, study, selection, settings, breaths) {
    const moved = JSON.stringify(selection) !== JSON.stringify(inputs.selection);
    inputs = { study, selection, settings, breaths };
    followPage();
    if ((untold ?? name) !== open) show(untold ?? name);
    else if (moved) views.get(open)?.slot.classList.remove("returning");
    bringUpToDate();
    return noUpdate();
  },

  /** @param {{view: string} | null} outdated */
  outdate(outdated) {
    const kept = outdated && views.get(outdated.view);
    if (!kept) return;
    if (outdated.view === open) drawAnew(open, kept);
    else kept.basis = null;
  },
});
