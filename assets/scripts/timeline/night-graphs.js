// Ties Plotly's figures of the whole night to the timeline.

import { showXRange, whenDrawn } from "../shared/dash-and-plotly.js";
import { on } from "../shared/topics.js";
import { study } from "../study/state.js";
import * as lanes from "./lanes.js";

const ZOOM_SETTLES_MS = 80;
let aligning;

const align = () => study.night && showXRange(".night-graph", study.range);

function showSelection() {
  for (const host of document.querySelectorAll(".night-graph")) {
    lanes.layer(host, "selected").replaceChildren(...study.spans.map((span) => lanes.placed("", ...span)));
  }
}

whenDrawn(".night-graph", () => setTimeout(align), () => {
  align();
  showSelection();
});
on(["night", "range", "selection"], showSelection);
on(["view"], align);
on(["night", "range"], () => {
  clearTimeout(aligning);
  aligning = setTimeout(align, ZOOM_SETTLES_MS);
});
