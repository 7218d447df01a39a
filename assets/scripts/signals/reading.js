// The words and the state of the buttons around the signals.

import { on } from "../shared/topics.js";
import * as wording from "../shared/wording.js";
import { study } from "../study/state.js";
import { currentTarget, hasBeat } from "./editing.js";
import { pickedEvent, steps } from "./events.js";
import { clock } from "./plot.js";
import { signals } from "./state.js";

const LISTED = 200;

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const byId = (id) => document.getElementById(id);

/** Return lines on a beat: its values, and why any of them is masked. */
export const describeBeat = (row) => {
  const { beats } = signals.excerpt;
  const value = (name, unit) => (Number.isNaN(beats[name][row]) ? [] : [`${name} ${beats[name][row].toFixed(0)} ${unit}`]);
  const facts = [`${beats.placed[row] ? "Corrected beat" : "Beat"} at ${clock(beats.timeS[row], 2)}`, ...value("interval", "ms"), ...value("systolic", "mmHg")];
  const [interval, pressure] = [beats.intervalFault, beats.systolicFault].map((faults) => signals.review.faults[faults[row]]);
  const reasons = interval && interval === pressure ? [`Masked: ${interval}`]
    : [interval && `Interval masked: ${interval}`, pressure && `Pressure masked: ${pressure}`].filter(Boolean);
  return [facts.join(" · "), ...reasons];
};

function status() {
  const { review, said, anchorS, cursorS, beatS, range } = signals;
  if (said || !review) return said;
  const event = pickedEvent();
  if (event) return `${signals.eventWords} ${event.frame ? `Event ${steps().indexOf(event) + 1} of ${steps().length}.` : ""}`.trim();
  if (signals.isFigure()) return "No event is picked. The arrow keys lead to the next.";
  if (anchorS === cursorS && anchorS !== null) return "A stretch begins here. Move the cursor to its end.";
  if (anchorS !== null) return `Marked: ${currentTarget().map((timeS) => clock(timeS, 1)).join(" to ")}.`;
  if (hasBeat() && cursorS === beatS) {
    const place = review.placesS.indexOf(beatS);
    const count = place < 0 ? "" : ` Doubtful place ${place + 1} of ${review.placesS.length}.`;
    return `${describeBeat(signals.beatNear(beatS)).join(". ")}.${count}`;
  }
  if (signals.inSight(cursorS)) return `Cursor at ${clock(cursorS, 2)}, in epoch ${study.epochAt(cursorS) + 1}.`;
  if (review.pulseOffer) return review.pulseOffer;
  const places = wording.counted(review.placesS.filter(signals.inSight).length, "doubtful place");
  const length = signals.lengthS() < 3 ? `${signals.lengthS().toFixed(1)} s` : wording.duration(signals.lengthS());
  if (review.reason) return `${length} from ${study.clock(range[0], true)}. ${review.reason}`;
  return `${length} from ${study.clock(range[0], true)}, with ${places} (${review.placesS.length} in the night). The arrow keys turn the page.`;
}

function listCorrections(host, corrections) {
  byId("signals-count").textContent = corrections.length ? wording.counted(corrections.length, "correction") : "Corrections";
  const entries = corrections.slice(-LISTED).reverse().map(([textContent, startS]) => {
    const entry = element("button", { className: "button quiet", textContent });
    Object.assign(entry.dataset, { action: "signals-visit", value: startS });
    return entry;
  });
  const earlier = corrections.length - entries.length;
  const note = earlier ? `And ${wording.counted(earlier, "earlier correction")}.` : entries.length ? "" : "Nothing has been corrected.";
  host.replaceChildren(...entries, element("p", { className: "hint", textContent: note, hidden: !note }));
  host.listed = corrections;
}

on(["signals"], () => {
  if (!signals.isOpen()) return;
  const { review, cursorS, beatS } = signals;
  const text = status();
  if (byId("signals-status").title !== text) Object.assign(byId("signals-status"), { textContent: text, title: text });
  byId("signals-status").classList.toggle("failed", Boolean(signals.said && signals.failed));
  if (signals.isFigure()) return;
  byId("signals-target").textContent = signals.anchorS === null ? "Epoch" : "Stretch";
  byId("signals-use-pulse").hidden = !review?.pulseOffer;
  if (review && byId("signals-corrections").listed !== review.corrections) listCorrections(byId("signals-corrections"), review.corrections);

  const target = currentTarget();
  const hasBeats = review && !review.reason;
  const possible = {
    doubt: review?.placesS.length,
    add: hasBeats && signals.inSight(cursorS) && cursorS !== beatS,
    move: hasBeat() && cursorS !== beatS,
    remove: hasBeat() || pickedEvent(),
    event: steps().length,
    figure: steps().length,
    exclude: hasBeats && target,
    restore: target && review?.excluded.some(([start, end]) => start < target[1] && end > target[0]),
    stage: target,
    undo: review?.corrections.length,
    redo: review?.redo,
  };
  for (const [name, isPossible] of Object.entries(possible)) {
    for (const button of document.querySelectorAll(`[data-action=signals-${name}]`)) button.disabled = !isPossible;
  }
});
