// Stepping and playing through the night.

import { actions } from "../shared/actions.js";
import { study } from "../study/state.js";

const EPOCH_EVERY_MS = 100;
const COMMIT_EVERY_MS = 1000;
const SETTLE_MS = 150;
let timers = [];
let settling;

function settle() {
  study.reveal();
  clearTimeout(settling);
  settling = setTimeout(study.commit, SETTLE_MS); // A held key should not ask the server at every step.
}

/** Move by whole epochs. One picked piece moves as it is; several give way to the window. */
function step(epochs) {
  if (study.picked && study.spans.length === 1) {
    const [[startS, endS]] = study.spans;
    const byS = epochs * study.night.epochs.lengthS;
    if (startS + byS >= 0 && endS + byS <= study.night.durationS) study.pick([[startS + byS, endS + byS]]);
  } else study.moveWindow(study.windowEpoch() + epochs);
  settle();
}

/** Lengthen or shorten the last piece. */
function stretch(epochs) {
  if (!study.spans.length) return;
  const [startS, endS] = study.spans.at(-1);
  const newEndS = Math.min(endS + epochs * study.night.epochs.lengthS, study.night.durationS);
  if (newEndS > startS) study.pick([...study.spans.slice(0, -1), [startS, newEndS]]);
  settle();
}

function jump(epoch) {
  study.moveWindow(epoch);
  settle();
}

function showState() {
  document.querySelector("[data-action=play]")?.setAttribute("aria-pressed", timers.length > 0);
}

function pause() {
  if (!timers.length) return;
  timers.splice(0).forEach(clearInterval);
  showState();
  study.commit();
}

function play() {
  const host = document.getElementById("lanes");
  study.moveWindow(study.windowEpoch() >= study.lastWindowEpoch() ? 0 : study.windowEpoch());
  const advance = () => {
    if (!host.isConnected || study.picked || study.windowEpoch() >= study.lastWindowEpoch()) return pause();
    study.moveWindow(study.windowEpoch() + 1);
    study.reveal();
  };
  timers = [setInterval(advance, EPOCH_EVERY_MS), setInterval(study.commit, COMMIT_EVERY_MS)];
  showState();
}

actions.play = () => (timers.length ? pause() : play());

const isPlaying = () => timers.length > 0;

export { step, stretch, jump, pause, isPlaying };
