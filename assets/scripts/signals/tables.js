// The tables behind the Signals view: the beats in sight, and each waveform as it is drawn.

import * as charts from "../exports/charts.js";
import { clock } from "./plot.js";
import { signals } from "./state.js";

const TIME_HEADER = ["Clock time", "Time, s"];

const timeCells = (timeS) => [clock(timeS, 3), Number(timeS.toFixed(4))];
const single = (value) => Number(value.toPrecision(6)); // They arrive in single precision.

function beatTable({ timeS, interval, systolic, intervalFault, systolicFault }) {
  const why = (fault) => signals.review.faults[fault] ?? "";
  const rows = Array.from(timeS, (t, i) => [...timeCells(t), single(interval[i]), single(systolic[i]), why(intervalFault[i]), why(systolicFault[i])]);
  return {
    name: "Beats",
    header: [...TIME_HEADER, "Interval, ms", "Systolic, mmHg", "Interval not used, because", "Pressure not used, because"],
    rows: rows.filter((_, i) => signals.inSight(timeS[i])),
  };
}

function traceTable([name, { startS, stepS, low, high }]) {
  const { title, unit } = signals.review.lanes[name];
  const titled = (text) => (unit ? `${text}, ${unit}` : text);
  const rows = Array.from(low, (value, i) => [...timeCells(startS + i * stepS), single(value), ...(high ? [single(high[i])] : [])]);
  return {
    name: title,
    header: [...TIME_HEADER, ...(high ? ["Lowest", "Highest"] : [title]).map(titled)],
    rows: rows.filter((_, i) => signals.inSight(startS + i * stepS)),
  };
}

charts.define("#signals-plot", {
  ready: () => signals.isOpen() && Boolean(signals.review) && String(signals.excerpt?.range) === String(signals.range),
  title: () => (signals.isFigure() ? "One event" : "Signals and beats"),
  notes: () => [signals.range.map((timeS) => clock(timeS, 1)).join(" to "), signals.isFigure() && signals.eventWords],
  tables() {
    const { beats, traces } = signals.excerpt;
    return [...(beats ? [beatTable(beats)] : []), ...Object.entries(traces).map(traceTable)];
  },
});
