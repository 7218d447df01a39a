// The episodes of locking as a table, drawn from their marks. A click on a row or on a mark selects one.
//
// A night can have hundreds, and as Dash components their rows would take longer than the rest of the view.

import { actions } from "../shared/actions.js";
import { whenMounted } from "../shared/mounting.js";
import { on } from "../shared/topics.js";
import * as wording from "../shared/wording.js";
import { study } from "../study/state.js";
import * as lanes from "../timeline/lanes.js";
import * as playback from "../timeline/playback.js";

let listed; // The episodes in the table, as JSON.

const episodes = () => study.marks.filter((mark) => mark.ratio);

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function drawTable() {
  const host = document.getElementById("episodes");
  if (!host || !study.night) return;
  const found = episodes();
  listed = JSON.stringify(found);
  host.replaceChildren();
  const table = add(host, "table");
  const head = add(add(table, "thead"), "tr");
  const count = `${found.length} ${found.length === 1 ? "episode" : "episodes"}`;
  for (const textContent of [count, "Length", "n:m"]) add(head, "th", { textContent, scope: "col" });
  const body = add(table, "tbody");
  found.forEach(({ startS, endS, ratio }, number) => {
    const row = add(body, "tr");
    Object.assign(row.dataset, { action: "select-episode", value: number });
    const start = { textContent: study.clock(startS, true), title: "Select this episode" };
    add(add(row, "th", { scope: "row" }), "button", start);
    add(row, "td", { textContent: wording.duration(endS - startS) });
    add(row, "td", { textContent: ratio });
  });
  showSelected();
}

function showSelected() {
  const rows = document.querySelectorAll("#episodes tbody tr");
  if (!rows.length) return;
  episodes().forEach(({ startS, endS }, number) => {
    rows[number]?.classList.toggle("current", study.spans.some(([from, to]) => from < endS && startS < to));
  });
}

function select({ startS, endS }) {
  playback.pause();
  study.pick([[startS, endS]]);
  study.reveal();
  study.commit();
}

actions["select-episode"] = (number) => select(episodes()[number]);

document.addEventListener("click", (event) => {
  if (!event.target.closest?.('#timeline-overlay .mark[style*="--locked"]')) return;
  const timeS = lanes.timeAt(event.clientX);
  const distanceS = ({ startS, endS }) => Math.max(startS - timeS, timeS - endS);
  select(episodes().reduce((best, each) => (distanceS(each) < distanceS(best) ? each : best)));
});

on(["night", "marks"], drawTable);
on(["view"], () => listed !== JSON.stringify(episodes()) && drawTable());
on(["selection"], showSelected);
whenMounted("#episodes", drawTable);
