// The breathing phase at each beat: a density image of the night, and single beats once they can be told apart.

import { clamp } from "../shared/clamp.js";
import * as drawing from "../shared/drawing.js";
import { study } from "../study/state.js";
import * as lanes from "../timeline/lanes.js";

const BEATS_PER_PIXEL_FOR_DOTS = 2.5;
const BEATS_PER_COLUMN = 60;
const LONGEST_INTERVAL_S = 3;
const HALF_A_BEAT_S = 0.5;
const ROWS_PER_BREATH = [0, 32, 24, 20];

/** Call `visit` with each visible beat's time, and its height from 0 to 1. */
function eachBeat(visit) {
  const { timeS, phase, period } = study.night.synchrogram;
  const [from, to] = study.range;
  for (let i = 0; i < timeS.length; i++) {
    if (timeS[i] >= from && timeS[i] < to && phase[i] >= 0) visit(timeS[i], ((phase[i] * period) / study.breaths) % 1);
  }
}

function drawDots({ svg, x, height }) {
  let d = "";
  eachBeat((timeS, level) => (d += `M${x(timeS).toFixed(1)},${((1 - level) * height).toFixed(1)}h0`));
  drawing.add(svg, "path", { d, class: "beats" });
}

function drawDensity({ svg, width, height }, beats) {
  const columns = Math.ceil(clamp(beats / BEATS_PER_COLUMN, width / 4, width));
  const rows = ROWS_PER_BREATH[study.breaths] * study.breaths;
  const counts = new Float32Array(columns * rows);
  eachBeat((timeS, level) => counts[(rows - 1 - Math.floor(level * rows)) * columns + Math.floor(lanes.share(timeS) * columns)]++);
  // Beats that spread evenly stay pale. Four times that density, as in a locked line, is full colour.
  const full = Math.max((4 * beats) / counts.length, 2.5);
  const pixels = new ImageData(columns, rows);
  const colour = drawing.rgb("--beat");
  counts.forEach((count, cell) => {
    pixels.data.set(colour, cell * 4);
    pixels.data[cell * 4 + 3] = 255 * (count / full) ** 1.4;
  });
  drawing.addPixels(svg, pixels, width, height);
}

/** Return the spans over which beats follow each other without a phase, as in an apnea. */
function spansWithoutPhase() {
  const { timeS, phase } = study.night.synchrogram;
  const spans = [];
  for (let i = 0; i < timeS.length; i++) {
    if (phase[i] >= 0) continue;
    const goesOn = i > 0 && Number.isNaN(phase[i - 1]) && timeS[i] - timeS[i - 1] < LONGEST_INTERVAL_S;
    if (goesOn) spans.at(-1)[1] = timeS[i] + HALF_A_BEAT_S;
    else spans.push([timeS[i] - HALF_A_BEAT_S, timeS[i] + HALF_A_BEAT_S]);
  }
  return spans;
}

function drawWithoutPhase(lane, singleBeats) {
  const rem = drawing.rem();
  const spans = spansWithoutPhase();
  // Over a whole night, boxes of at least a pixel each would hide the beats between them.
  if (!singleBeats) return lane.spans(spans, lane.height - 0.25 * rem, 0.25 * rem, "no-phase strong");
  lane.spans(spans, 0, lane.height, "no-phase");
  for (const [left, right] of spans.map((span) => span.map(lane.x))) {
    if (right - left < 3.6 * rem) continue;
    drawing.add(lane.svg, "text", { x: (left + right) / 2, y: lane.height / 2, class: "tick middle" }, "no phase");
  }
}

lanes.define("synchrogram", ["breaths"], (lane) => {
  const { synchrogram, unusable } = study.night;
  const rem = drawing.rem();
  if (synchrogram.reason) return lane.say(synchrogram.reason);
  lane.grid();
  let beats = 0;
  eachBeat(() => beats++);
  const singleBeats = beats < lane.width * BEATS_PER_PIXEL_FOR_DOTS;
  if (singleBeats) drawDots(lane);
  else drawDensity(lane, beats);
  drawWithoutPhase(lane, singleBeats);
  lane.spans(unusable, 0, lane.height, "unusable");
  const roomy = lane.height > 3.2 * rem;
  if (roomy) lane.label(study.breaths, 0.45 * rem);
  lane.label("Breathing", lane.height / 2 - 0.45 * rem);
  lane.label("phase", lane.height / 2 + 0.45 * rem);
  if (roomy) lane.label(0, lane.height - 0.4 * rem);
  if (!synchrogram.note) return;
  const place = { x: lane.width - 0.4 * rem, y: lane.height - 0.9 * rem, class: "tick end lane-note" };
  drawing.add(lane.svg, "text", place, `Breathing ${synchrogram.note}`);
});
