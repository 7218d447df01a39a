// How sure the model is of each epoch of a draft, as a lane.

import * as drawing from "../shared/drawing.js";
import { on } from "../shared/topics.js";
import { study } from "../study/state.js";
import * as lanes from "../timeline/lanes.js";

const LANE = "draft-confidence";

/** @param {number} epoch */
const confidenceOf = (epoch) => study.night.draft?.confidence[epoch] ?? NaN;

/** @returns {number[]} The epochs in sight that have a confidence. */
const epochsInSight = () =>
  [...study.night.draft.confidence.keys()].filter(
    (epoch) => confidenceOf(epoch) > 0 && lanes.inSight(study.epochStartS(epoch), study.epochStartS(epoch + 1)),
  );

on(["night"], () => {
  if (!study.isOpen()) return;
  document.getElementById(LANE)?.toggleAttribute("data-drafted", Boolean(study.night.draft));
});

/** @param {Record<string, any>} lane */
function draw(lane) {
  if (!study.night.draft) return;
  const doubtful = new Set(study.night.draft.doubtfulS.map(study.epochAt));
  const bars = { confidence: "", "doubtful-epoch": "" };
  for (const epoch of epochsInSight()) {
    const [left, right] = [epoch, epoch + 1].map((edge) => lane.x(study.epochStartS(edge)));
    const height = confidenceOf(epoch) * (lane.height - 2);
    bars[doubtful.has(epoch) ? "doubtful-epoch" : "confidence"] += drawing.box(left, lane.height - height, right - left, height);
  }
  for (const [style, d] of Object.entries(bars)) drawing.add(lane.svg, "path", { d, class: style });
  lane.label("Confidence", lane.height / 2);
}

/** @param {number} timeS */
function describe(timeS) {
  const confidence = confidenceOf(study.epochAt(timeS));
  return [confidence > 0 ? `The model is ${Math.round(100 * confidence)}% sure. Orange is doubtful.` : "Not staged by the model"];
}

lanes.define(LANE, [], draw, describe);
lanes.offer(LANE, {
  legend: () => [],
  tables: () => [{
    name: "Confidence of the draft",
    header: [...lanes.TIME_HEADER, "Confidence, 0 to 1"],
    rows: epochsInSight().map((epoch) => [...lanes.timeCells(study.epochStartS(epoch)), confidenceOf(epoch)]),
  }],
});
