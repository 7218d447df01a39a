// What a view's figures need from around them, to be understood away from the page.

import { study } from "../study/state.js";
import * as lanes from "../timeline/lanes.js";
import * as charts from "./charts.js";

const VIEWS_OF_THE_SELECTION = ["coupling", "variability", "measures", "breathing"];
const all = (selector) => [...document.querySelectorAll(selector)];

charts.define(".view :is(.graph, .lag-chart, #word-grid)", {
  notes(host) {
    const view = document.querySelector("#view :checked").value;
    const follows = VIEWS_OF_THE_SELECTION.includes(view) || host.closest(".view").querySelector("[value=selection]:checked");
    return follows ? [document.getElementById("selection-summary").textContent] : [];
  },
});
charts.define(".night-graph .graph", {
  below: () => [document.getElementById("time-axis")],
  time: () => ({ header: lanes.TIME_HEADER, cells: lanes.timeCells }),
});
charts.define(".stage-panels > .graph", { around: () => all(".stage-panel > *"), value: () => "ΔT" });
charts.define(".brain-verdicts > .graph", {
  around: () => all(".brain-cards"),
  columns: () => all(".brain-cards > * b").map((name) => name.textContent),
});
charts.define(".equation > .graph", { around: (host) => [host.previousElementSibling] });
charts.define(".variability-table .table", { title: () => "Variability and baroreflex" });
charts.define(".brain-part > .table", { title: () => "Brain and heart in numbers" });
charts.define(".locking-part > .table", { title: () => "Share of the time in locking" });
charts.define("#episodes", { title: () => "Episodes of locking", ready: () => study.isOpen() });
