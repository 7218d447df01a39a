// Present mode: full screen, large, without names, with the agenda's bookmarks as its slides.

import { actions } from "../shared/actions.js";
import { address, registerCallbacks } from "../shared/dash-and-plotly.js";
import { on } from "../shared/topics.js";
import * as place from "../study/address.js";
import * as keys from "../study/keys.js";
import { study } from "../study/state.js";

const root = document.documentElement;
const here = () => location.pathname + location.search;
const isPresenting = () => root.classList.contains("presenting");
let stops = [];
let reached = null; // The address of the last stop, from which the presenter may have wandered.
let sending = Promise.resolve();

function present(on) {
  if (on === isPresenting()) return;
  root.classList.toggle("presenting", on);
  document.querySelector(".menu[open]")?.removeAttribute("open");
  if (on) root.requestFullscreen?.().catch(() => null); // It works in a window too.
  else if (document.fullscreenElement) document.exitFullscreen();
  broadcast();
  showCaption();
}

/** Tell those who follow through a link, one message after the other so that the last one stays. */
function broadcast() {
  if (study.id?.includes(".")) return; // The study is open through a link itself.
  const shown = isPresenting() && study.id && location.pathname.endsWith(study.id);
  const body = JSON.stringify(shown ? { study_id: study.id, query: location.search } : {});
  const request = { method: "PUT", headers: { "Content-Type": "application/json" }, body };
  sending = sending.then(() => fetch(address("api/presented"), request)).catch(() => null);
}

/** Return the place of the last stop in the agenda, or -1. Two stops may have one address. */
function position() {
  return stops[reached?.number]?.url === reached?.url && reached ? reached.number : stops.findIndex(({ url }) => url === here());
}

function step(by) {
  const number = position() + by;
  if (!stops[number]) return;
  reached = { number, url: stops[number].url };
  place.go(reached.url);
  showCaption();
}

function showCaption() {
  const caption = document.getElementById("caption") ?? document.body.appendChild(Object.assign(document.createElement("aside"), { id: "caption" }));
  const stop = stops[position()];
  const current = stop?.url.startsWith(`${location.pathname}?`);
  const count = Object.assign(document.createElement("b"), { textContent: current ? `${position() + 1} of ${stops.length}` : "" });
  const hint = stops.length ? "Page Down: next bookmark · ?: keys · P: leave" : "?: keys · P: leave";
  const words = Object.assign(document.createElement("span"), { textContent: current ? stop.note : hint });
  caption.replaceChildren(count, words);
  words.classList.toggle("long", words.offsetHeight > caption.offsetHeight * 0.6); // It takes more than one line.
}

actions.present = () => present(!isPresenting());
actions["present-from"] = (url) => {
  reached = { number: 0, url };
  place.go(url);
  present(true);
};
document.addEventListener("fullscreenchange", () => document.fullscreenElement || present(false));
on(["address", "night"], () => isPresenting() && (broadcast(), showCaption()));
registerCallbacks("meeting", {
  receiveStops(received) {
    stops = received ?? stops;
    showCaption();
  },
});

const remote = { PageDown: () => step(1), PageUp: () => step(-1) };
keys.bind("P", "Present, or leave present mode", { p: actions.present });
keys.bind("Page Down, Page Up", "Next or previous bookmark", remote);
// Back, or a study that does not open, leads to a page without a study's keys. The meeting must go on from there.
document.addEventListener("keydown", (event) => {
  const handler = { ...remote, p: actions.present, P: actions.present }[event.key];
  if (!handler || event.defaultPrevented || !isPresenting() || study.isOpen() || event.target.matches?.("input, textarea")) return;
  event.preventDefault();
  handler();
});
keys.bind("B", "Bookmark what you see", {
  b() {
    document.querySelector(".menu.bookmarks").open = true;
    document.getElementById("bookmark-new-note").focus();
  },
});
document.addEventListener("keyup", ({ key, target }) => {
  if (key !== "Enter" || target.id !== "bookmark-new-note") return;
  target.blur();
  target.closest(".menu").open = false;
});
