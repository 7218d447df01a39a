// What can wait until a study's first bars are up and nothing moves.

import { loadPlotly, setProps } from "../shared/dash-and-plotly.js";
import { on } from "../shared/topics.js";
import { study } from "./state.js";

const IDLE_MS = 1200;
let timer, announced;

on(["frames", "selection"], () => {
  clearTimeout(timer);
  timer = setTimeout(() => {
    loadPlotly(); // Parsing it stalls the page for a moment.
    if (!study.isOpen() || announced === study.id) return;
    announced = study.id;
    setProps("at-rest", { data: true });
  }, IDLE_MS);
});
