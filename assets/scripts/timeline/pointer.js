// The pointer on the timeline: dragging the window, picking epochs, panning, zooming and hovering.

import { actions } from "../shared/actions.js";
import { clamp } from "../shared/clamp.js";
import * as drawing from "../shared/drawing.js";
import { whenMounted } from "../shared/mounting.js";
import { whenPinched } from "../shared/pinch.js";
import { study } from "../study/state.js";
import * as hypnogram from "./hypnogram.js";
import * as lanes from "./lanes.js";
import * as playback from "./playback.js";

const GRIP_PIXELS = 4;

const rangeS = () => study.range[1] - study.range[0];
const secondsPerPixel = () => rangeS() / document.getElementById("time-axis").offsetWidth;
const epochUnder = (event) => clamp(study.epochAt(lanes.timeAt(event.clientX)), 0, study.night.epochs.count - 1);

function without(spans, [from, to]) {
  const parts = spans.flatMap(([start, end]) => [[start, Math.min(end, from)], [Math.max(start, to), end]]);
  return parts.filter(([start, end]) => end - start > 1e-3);
}

function joined(spans, span) {
  const pieces = [];
  for (const [start, end] of [...spans, span].sort((a, b) => a[0] - b[0])) {
    if (pieces.length && start <= pieces.at(-1)[1] + 1e-3) pieces.at(-1)[1] = Math.max(end, pieces.at(-1)[1]);
    else pieces.push([start, end]);
  }
  return pieces;
}

// Each gesture takes the press, and returns what to do with every position of the pointer.

function dragWindow(press) {
  const timeS = lanes.timeAt(press.clientX);
  const startS = study.spans[0]?.[0];
  const gripS = GRIP_PIXELS * secondsPerPixel();
  const grabbed = !study.picked && timeS > startS - gripS && timeS < startS + study.windowS + gripS;
  const heldS = grabbed ? timeS - startS : study.windowS / 2;
  const halfEpochS = study.night.epochs.lengthS / 2;
  return (event) => study.moveWindow(study.epochAt(lanes.timeAt(event.clientX) - heldS + halfEpochS));
}

/** Add the epochs under the drag. One that begins on a picked epoch takes them away. */
function pickEpochs(press, keep) {
  const before = keep && study.picked ? study.spans : [];
  const first = epochUnder(press);
  const middleS = study.epochStartS(first + 0.5);
  const change = before.some(([start, end]) => start <= middleS && middleS < end) ? without : joined;
  return (event) => {
    const last = epochUnder(event);
    study.pick(change(before, [Math.min(first, last), Math.max(first, last) + 1].map(study.epochStartS)));
  };
}

function pan(press) {
  const [startS] = study.range;
  return (event) => study.showRange(startS - (event.clientX - press.clientX) * secondsPerPixel(), rangeS());
}

function gestureOf(press) {
  if (press.target.closest("#time-axis")) return pan(press);
  const adding = study.picking || press.ctrlKey || press.metaKey;
  return adding || press.shiftKey ? pickEpochs(press, adding) : dragWindow(press);
}

function zoom(factor, fixedS) {
  const lengthS = Math.max(rangeS() * factor, 60);
  study.showRange(fixedS - lanes.share(fixedS) * lengthS, lengthS);
}

function describe(event) {
  const timeS = lanes.timeAt(event.clientX);
  const epoch = epochUnder(event);
  const near = (startS, endS) => startS - secondsPerPixel() <= timeS && timeS <= endS + secondsPerPixel();
  const events = study.night.events.filter(([, startS, endS]) => near(startS, endS)).map((each) => each[3]);
  const marks = study.shownMarks().filter((mark) => mark.label && near(mark.startS, mark.endS)).map((mark) => mark.label);
  const where = [study.clock(timeS, true), `epoch ${epoch + 1}`, hypnogram.stageOf(epoch)];
  return [where.filter(Boolean).join(" · "), ...lanes.describe(event), ...new Set([...events, ...marks])];
}

whenMounted("#lanes", (host) => {
  let follow = null;
  let before = null; // The selection at the last press, which the first finger of a pinch must not change.
  function takeBack() {
    if (follow && before.picked) study.pick(before.spans);
    else if (follow) study.moveWindow(study.epochAt(before.spans[0][0]));
    follow = null;
  }
  whenPinched(host, takeBack, (factor, { clientX }) => study.night && zoom(factor, lanes.timeAt(clientX)));
  host.addEventListener("pointerdown", (press) => {
    if (!study.night || press.button !== 0 || !press.target.closest(".lane, #time-axis")) return;
    playback.pause();
    before = { spans: study.spans, picked: study.picked };
    follow = gestureOf(press);
    host.setPointerCapture(press.pointerId);
    follow(press);
  });
  host.addEventListener("pointermove", (event) => {
    if (follow) follow(event);
    else drawing.showTip(event, study.night && event.target.closest(".lane") && describe(event));
  });
  host.addEventListener("lostpointercapture", () => {
    follow = null;
    study.commit();
  });
  host.addEventListener("pointerleave", (event) => drawing.showTip(event));
  host.addEventListener("wheel", (event) => {
    if (!study.night) return;
    event.preventDefault();
    const pixels = event.deltaMode ? 30 : 1;
    const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
    if (Math.abs(sideways) >= Math.abs(event.deltaY)) study.showRange(study.range[0] + sideways * pixels * secondsPerPixel(), rangeS());
    else zoom(Math.exp(event.deltaY * pixels * 0.003), lanes.timeAt(event.clientX));
  }, { passive: false });
});

actions.zoom = (factor) => {
  const [startS, endS] = study.spans[0] ?? study.range;
  const inSight = Math.abs(lanes.share((startS + endS) / 2) - 0.5) <= 0.5;
  zoom(Number(factor), inSight ? (startS + endS) / 2 : study.range[0] + rangeS() / 2);
};
actions["zoom-to-night"] = () => study.showRange(0, study.night.durationS);
actions["zoom-to-selection"] = () => {
  if (!study.spans.length) return;
  const [startS, endS] = [study.spans[0][0], study.spans.at(-1)[1]];
  study.showRange(startS - (endS - startS) / 2, (endS - startS) * 2);
};
