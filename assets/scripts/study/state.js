// What the browser knows of the open study. It changes at the speed of the pointer; Dash hears of it on release.
//
// Topics: "night", "selection", "range" (the zoom), "breaths", "frames", "words" and "marks".

import { clamp } from "../shared/clamp.js";
import { registerCallbacks, setProps } from "../shared/dash-and-plotly.js";
import { whenMounted } from "../shared/mounting.js";
import { unpack } from "../shared/packing.js";
import { changed } from "../shared/topics.js";
import * as wording from "../shared/wording.js";

const SHORTEST_RANGE_S = 60;

/** @type {Record<string, any>} */
export const study = {};
let page; // The element by which a new page is known.
let agreed; // The selection that Dash holds, as JSON.
let received;
let marksBySource;

/** Forget the last study as soon as another page is there, so that none of its results can show. */
function followPage() {
  if (page === document.getElementById("lanes")) return;
  [page, agreed, received, marksBySource] = [document.getElementById("lanes"), null, {}, {}];
  Object.assign(study, {
    id: null,
    revision: null,
    night: null,
    spans: [],
    picked: false,
    picking: false, // Whether a plain click picks epochs, instead of moving the window.
    windowS: 300,
    breaths: 1,
    range: [0, 1],
    marks: [],
    settings: null, // Those of the coupling traces.
    windowFrames: null,
    pickedFrames: null,
    pinnedFrames: null,
    wordsLag: null,
  });
}
followPage();
whenMounted("#lanes", followPage);

study.isOpen = () => Boolean(study.night && page?.isConnected);
study.epochAt = (timeS) => Math.floor((timeS - study.night.epochs.startS) / study.night.epochs.lengthS + 1e-6);
study.epochStartS = (epoch) => study.night.epochs.startS + epoch * study.night.epochs.lengthS;
study.windowEpoch = () => study.epochAt(study.spans[0]?.[0] ?? 0);
study.lastWindowEpoch = () =>
  Math.max(study.night.epochs.count - Math.ceil(study.windowS / study.night.epochs.lengthS - 1e-9), 0);
study.clock = (timeS, withSeconds) => wording.clock(study.night.clockStartS + timeS, withSeconds);

function select(spans, picked) {
  if (picked === study.picked && JSON.stringify(spans) === JSON.stringify(study.spans)) return;
  Object.assign(study, { spans, picked, picking: study.picking && picked });
  changed("selection");
}

study.moveWindow = (epoch) => {
  const startS = study.epochStartS(clamp(epoch, 0, study.lastWindowEpoch()));
  select([[startS, Math.min(startS + study.windowS, study.night.durationS)]], false);
};

study.pick = (spans) => select(spans, true);

/** Hand the selection to Dash, whose callbacks then follow it. */
study.commit = () => {
  const data = { spans: study.spans, picked: study.picked };
  if (!study.isOpen() || JSON.stringify(data) === agreed) return;
  agreed = JSON.stringify(data);
  setProps("selection", { data });
};

study.showRange = (startS, lengthS) => {
  const { durationS } = study.night;
  const length = Math.min(Math.max(lengthS, SHORTEST_RANGE_S), durationS);
  const start = clamp(startS, 0, durationS - length);
  study.range = [start, start + length];
  changed("range");
};

/** Move the zoomed axis, if need be, so that the selection's start is in sight. */
study.reveal = () => {
  if (!study.spans.length) return;
  const [[startS, endS]] = study.spans;
  const [from, to] = study.range;
  if ((startS < from && endS < to) || (endS > to && startS > from)) {
    study.showRange((startS + Math.min(endS, startS + to - from)) / 2 - (to - from) / 2, to - from);
  }
};

/** Whether an answer of the server rests on the study and the coupling settings as they are now. */
study.isCurrent = (answer) =>
  Boolean(answer) && answer.revision === study.revision &&
  Object.keys(answer.settings).every((name) => answer.settings[name] === study.settings[name]);

study.setMarks = (source, marks) => {
  if (JSON.stringify(marks) === JSON.stringify(marksBySource[source] ?? [])) return;
  marksBySource[source] = marks;
  study.marks = Object.values(marksBySource).flat();
  changed("marks");
};

/** Return the marks whose lanes are in sight. */
study.shownMarks = () => {
  const shown = new Set([...page.querySelectorAll(".lane, #lower-lanes")].filter((lane) => lane.offsetWidth).map((lane) => lane.id));
  return study.marks.filter((mark) => shown.has(mark.lane));
};

/** Return the row of the window that starts with an epoch. In a long gap, one row stands for many. */
study.rowOf = ({ startsS = [] }, epoch) => {
  let [low, high] = [0, startsS.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    [low, high] = study.epochAt(startsS[middle]) <= epoch ? [middle, high] : [low, middle - 1];
  }
  return low;
};

/** Return the traces of the selection and their row, or null while they are on their way. */
study.currentFrame = () => {
  const frames = study.picked ? study.pickedFrames : study.windowFrames;
  const fits = study.picked ? String(frames?.spans) === String(study.spans) : frames?.lengthS === study.windowS;
  return fits && study.isCurrent(frames) ? { frames, row: study.picked ? 0 : study.rowOf(frames, study.windowEpoch()) } : null;
};

/** Unpack `data` into the study, unless it is the object that was received last time. */
function take(name, data, topic) {
  if (received[name] === data) return false;
  received[name] = data;
  study[name] = data ? unpack(data) : null;
  changed(topic);
  return true;
}

registerCallbacks("study", {
  receive(night, selection, windowS, breaths, ref, settings) {
    followPage();
    if (ref.revision !== study.revision || settings !== study.settings) changed("frames");
    Object.assign(study, { id: ref.id, revision: ref.revision, settings });
    const before = study.night;
    const newNight = take("night", night, "night");
    if (!study.night) return;
    if (study.night.durationS !== before?.durationS) study.range = [0, study.night.durationS];
    if (breaths !== study.breaths) changed("breaths");
    const resized = windowS !== study.windowS;
    if (resized) changed("frames");
    Object.assign(study, { windowS, breaths });
    const incoming = JSON.stringify({ spans: selection.spans, picked: selection.picked });
    const moved = incoming !== agreed;
    if (moved) select(selection.spans, selection.picked);
    agreed = incoming;
    if (!(moved || resized || newNight)) return;
    if (!study.picked || (resized && !moved)) study.moveWindow(study.windowEpoch());
    if (moved) study.reveal();
    study.commit();
  },

  receiveFrames(windows, picked, pinned) {
    followPage();
    take("windowFrames", windows, "frames");
    take("pickedFrames", picked, "frames");
    take("pinnedFrames", pinned, "frames");
  },

  /** A mark that names a view shows only with it. */
  receiveMarks(layers, view) {
    followPage();
    study.setMarks("views", layers.flatMap((marks) => marks ?? []).filter((mark) => (mark.view ?? view) === view));
  },
});
