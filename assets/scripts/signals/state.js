// What the Signals view shows, and its talk with the server. Its topic is "signals".

import { clamp } from "../shared/clamp.js";
import { address } from "../shared/dash-and-plotly.js";
import { whenSized } from "../shared/mounting.js";
import { unpack } from "../shared/packing.js";
import { changed, on } from "../shared/topics.js";
import { study } from "../study/state.js";

const SHORTEST_S = 0.5;
const CLOSE_S = 10; // As on an ECG strip.
const SPARE = 0.4; // Of the range, fetched on both sides so that a pan finds it there.

/** @type {Record<string, any>} */
export const signals = {};
let page, selection, revision, wanted, busy, reviewing;

signals.plot = () => document.getElementById("signals-plot");
signals.isOpen = () => Boolean(study.isOpen() && signals.plot() && signals.range);
signals.lengthS = () => signals.range[1] - signals.range[0];
signals.pixelS = () => signals.lengthS() / signals.plot().offsetWidth;
signals.inSight = (timeS) => timeS !== null && timeS >= signals.range[0] && timeS <= signals.range[1];

signals.set = (changes) => {
  Object.assign(signals, changes);
  changed("signals");
};

/** Resolve with the server's answer, or reject with an error whose message is for the user. */
signals.call = async (path, body, id = study.id) => {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(address(`api/signals/${id}/${path}`), post).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (!response?.ok || !answer) throw new Error(answer?.error ?? "The server did not answer. Check the connection, and try again.");
  return unpack(answer);
};

signals.complain = ({ message }) => signals.set({ said: message, failed: true });

const excerptPath = (startS, endS, columns) => `excerpt?start_s=${startS}&end_s=${endS}&columns=${Math.ceil(clamp(columns, 1, 8000))}`;

/** Fetch the range. One request is under way at a time, and the ranges that a pan passes meanwhile are skipped. */
async function load() {
  if (busy || !signals.isOpen() || !signals.plot().offsetWidth) return;
  const spareS = SPARE * signals.lengthS();
  const [startS, endS] = [Math.max(signals.range[0] - spareS, 0), Math.min(signals.range[1] + spareS, study.night.durationS)];
  const path = excerptPath(startS, endS, (endS - startS) / signals.pixelS());
  if (wanted === revision + path) return;
  [wanted, busy] = [revision + path, true];
  const [askedOn, range] = [page, signals.range];
  const excerpt = await signals.call(path).catch(signals.complain);
  busy = false;
  if (excerpt && page === askedOn) signals.set({ excerpt: { ...excerpt, range } });
  load();
}

signals.show = (startS, lengthS) => {
  const length = Math.min(Math.max(lengthS, SHORTEST_S), study.night.durationS);
  const start = clamp(startS, 0, study.night.durationS - length);
  signals.set({ range: [start, start + length], said: "" });
};

signals.zoom = (factor, fixedS) => {
  const lengthS = clamp(signals.lengthS() * factor, SHORTEST_S, study.night.durationS);
  signals.show(fixedS - ((fixedS - signals.range[0]) / signals.lengthS()) * lengthS, lengthS);
};

/** Centre a time, close enough to judge single beats. */
signals.goTo = (timeS) => {
  const lengthS = signals.lengthS() > 3 * CLOSE_S ? CLOSE_S : signals.lengthS();
  signals.show(timeS - lengthS / 2, lengthS);
};

signals.showSelection = () => {
  const [startS, endS] = study.spans.length ? [study.spans[0][0], study.spans.at(-1)[1]] : [0, study.night.durationS];
  signals.show(startS, endS - startS);
};

/** Return the row in `excerpt.beats` of the nearest beat within reach, or -1. */
signals.beatNear = (timeS, reachS = 1e-3) => {
  const times = timeS === null ? [] : signals.excerpt?.beats?.timeS ?? [];
  let best = -1;
  for (let row = 0; row < times.length; row++) {
    if (Math.abs(times[row] - timeS) <= reachS) [best, reachS] = [row, Math.abs(times[row] - timeS)];
  }
  return best;
};

/** Resolve once `review` is that of the latest correction. */
signals.reviewed = () => reviewing;

signals.follow = (newRevision) => {
  if (revision === newRevision) return;
  revision = newRevision;
  reviewing = signals.call("review").then((review) => revision === newRevision && signals.set({ review }), signals.complain);
  changed("signals");
};

let announced; // The revision that Dash holds, which lags behind a correction.

function followStudy() {
  if (!study.isOpen() || !signals.plot()) return;
  if (page !== document.getElementById("lanes")) {
    [page, selection, announced] = [document.getElementById("lanes"), null, null];
    signals.set({ excerpt: null, review: null });
    // So that the server has its overview of the night by the time that the user zooms out.
    setTimeout(() => signals.isOpen() && signals.call(excerptPath(0, study.night.durationS, 1)).catch(() => {}), 400);
  }
  if (selection !== String(study.spans)) {
    selection = String(study.spans);
    signals.set({ cursorS: null, beatS: null, anchorS: null, dragS: null, said: "" });
    signals.showSelection();
  }
  if (announced !== study.revision) signals.follow((announced = study.revision));
  changed("signals");
}

on(["night", "selection", "frames"], followStudy);
whenSized("#signals-plot", followStudy);
on(["signals"], load);
