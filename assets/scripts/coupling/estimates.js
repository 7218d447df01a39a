// The line under the bars: ΔT at the paper's two lags with its interval, and how it differs from the pinned one.

import { write } from "../shared/drawing.js";
import { signed } from "../shared/wording.js";
import { study } from "../study/state.js";

/**
 * @typedef {object} Frames What `frames_data` sends, as far as it is read here.
 * @property {number[]} lags
 * @property {number[]} estimatedLags
 * @property {Record<string, {low: ArrayLike<number>, high: ArrayLike<number>}>} estimates By lag, a value for each row.
 * @property {{deltaT: {values: ArrayLike<number>}}} traces
 * @property {ArrayLike<number>} [usable]
 */

/**
 * @param {Frames} frames
 * @param {number} row
 * @returns {string} Nothing if neither lag has a bar.
 */
export function estimatesInWords(frames, row) {
  const parts = frames.estimatedLags.flatMap((lag) => {
    const value = frames.traces.deltaT.values[row * frames.lags.length + frames.lags.indexOf(lag)];
    const [low, high] = [frames.estimates[lag].low[row], frames.estimates[lag].high[row]];
    return Number.isNaN(value + low) ? [] : [`${signed(value, 2)} (${signed(low, 2)} to ${signed(high, 2)}) at lag ${signed(lag)}`];
  });
  return parts.length ? `ΔT (95% interval) is ${parts.join(" and ")}.` : "";
}

/**
 * @param {Frames | undefined} frames Undefined while they are on their way.
 * @param {number} row
 */
export function showEstimates(frames, row) {
  const estimates = document.getElementById("coupling-estimates");
  const difference = document.getElementById("coupling-difference");
  if (!estimates || !difference) return;
  estimates.classList.toggle("waiting", !frames);
  if (frames) write(estimates, frames.usable?.[row] ? estimatesInWords(frames, row) : "");
  // The server tests a selection once the pointer lets go of it.
  const tested = study.pickedFrames;
  const isCurrent = study.isCurrent(tested) && String(tested.spans) === String(study.spans);
  difference.classList.toggle("outdated", !isCurrent);
  if (isCurrent || !study.pinnedFrames) write(difference, (study.pinnedFrames && tested?.difference) || "");
}
