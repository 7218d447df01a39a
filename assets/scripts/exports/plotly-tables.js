// The tables behind a Plotly figure, from its data: one for the traces of a panel that share their x.
//
// A trace's `name` heads its column. Without one, its hover text, its colour in the legend or its axis does.

import { figureIn } from "../shared/dash-and-plotly.js";
import * as charts from "./charts.js";

const GAP = (value) => value === null || value === undefined || Number.isNaN(value);
const CLOCK = /^\d\d:\d\d/;

/** Return Plotly's markup as text. A parsed document runs and loads nothing. */
function plain(markup = "") {
  const spaced = String(markup).replace(/<br>/g, " · ").replace(/<extra>.*<\/extra>/, "");
  return (/[<&]/.test(spaced) ? new DOMParser().parseFromString(spaced, "text/html").body.textContent : spaced).replace(/\s+/g, " ").trim();
}

const idOf = (trace, letter) => (trace[`${letter}axis`] ?? letter).replace(/^(.)1$/, "$1");
const axisOf = (layout, id) => layout[`${id[0]}axis${id.slice(1)}`] ?? {};
const titleOf = (axis) => plain(axis.title?.text?.replace(/<br>/g, " "));
const headerOf = (axisTitle) => (/lag in beats/i.test(axisTitle) ? "Lag, beats" : axisTitle); // Its title also says how to read it.

/** Panels above or beside each other often write their common axis' title once. */
function xTitle(layout, id) {
  const own = axisOf(layout, id);
  if (own.ticktext?.some((text) => CLOCK.test(text))) return own.range?.[0] ? "Time, s" : "Seconds from the start of the figure";
  const alike = Object.keys(layout).filter((name) => name.startsWith("xaxis") && String(layout[name].range) === String(own.range));
  return titleOf(own) || alike.map((name) => titleOf(layout[name])).find(Boolean) || "x";
}

function panelTitle(layout, trace) {
  const [low, high] = axisOf(layout, idOf(trace, "y")).domain ?? [];
  const isHeading = (note) => note.xref === `${idOf(trace, "x")} domain` && note.yref === `${idOf(trace, "y")} domain`;
  const isBeside = (note) => note.xref === "paper" && note.x === 0 && low < note.y && note.y < high;
  return plain(layout.annotations?.find((note) => isHeading(note) || isBeside(note))?.text).replace(/ click .*/, "");
}

function channels(colour) {
  if (typeof colour !== "string") return "";
  return String(colour.startsWith("#") ? [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)) : colour.match(/[\d.]+/g)?.slice(0, 3));
}

function nameOf(trace, legend) {
  if (trace.name) return plain(trace.name);
  const hover = trace.hovertemplate ?? "";
  if (hover && !/%\{[xz]|^%\{\w+[^}]*\} *\S{0,4}</.test(hover)) return plain(hover.replace(/ *=? *%\{[^}]*\}/g, " ")).replace(/^[ ·:]+|[ ·:]+$/g, "");
  if (trace.hoverinfo !== "skip") return "";
  const colour = channels(trace.fillcolor ?? trace.marker?.color ?? trace.line?.color);
  const entry = legend.find(({ fill, dotted }) => (dotted ? trace.line?.dash === "dot" : channels(fill) === colour));
  return entry?.label ?? (trace.mode === "markers" ? "Marked" : "Line");
}

/** Return the columns of a trace, as [header, values]. */
function columnsOf(trace, values, next, name, valueTitle) {
  if (Array.isArray(trace.base)) {
    return [["Band, lower", trace.base], ["Band, upper", values.map((size, i) => (GAP(size) ? null : size + trace.base[i]))]];
  }
  if (next?.fill === "tonexty" || trace.fill === "tonexty") return [[`Band, ${trace.fill === "tonexty" ? "upper" : "lower"}`, values]];
  const title = name && trace.hoverinfo === "skip" && valueTitle !== "Value" ? `${name}: ${valueTitle}` : name || valueTitle;
  const texts = [trace.hovertext, trace.hovertemplate?.includes("%{text}") && trace.text].find(Array.isArray);
  const { array, arrayminus } = trace.error_y ?? {};
  const more = [["Reaches down by", arrayminus ?? array], ["Reaches up by", array], ["In words", texts?.map(plain)]];
  return [[title, values], ...more.filter(([, cells]) => cells)];
}

/** Return values as their axis reads: its labels may be names, or numbers on a scale of their own, as minutes for seconds. */
function labelled(values, { tickvals = [], ticktext = [] }) {
  const labels = ticktext.map((text) => plain(text).replace("−", "-"));
  const ticks = labels.map((text, i) => [tickvals[i], text ? Number(text) : NaN]).filter(([, read]) => !GAP(read)).sort(([a], [b]) => a - b);
  if (ticks.length > 1) {
    return values.map((value) => {
      const next = ticks.findIndex(([at], i) => i > 0 && (at >= value || i === ticks.length - 1));
      const [[from, low], [to, high]] = [ticks[next - 1], ticks[next]];
      return GAP(value) ? null : low + ((value - from) * (high - low)) / (to - from);
    });
  }
  const names = values.map((value) => labels[tickvals.indexOf(value)]);
  return names.every((name) => name && !CLOCK.test(name)) ? names : values;
}

/** Return how many points a stretch of x takes, if the trace is level strokes or boxes with a gap after each. */
function pointsPerSpan({ mode, fill, x, y }) {
  const points = fill === "toself" ? 5 : mode === "lines" ? 3 : 0;
  const fits = (at, i) => GAP(at) === (i % points === points - 1) && (GAP(at) || y[i] === y[points === 3 ? 0 : i % points]);
  return points && x?.length >= points && x.every(fits) ? points : 0;
}

/** Return the height and the name of the row in which values lie, where the axis names rows in place of a scale. */
function rowOf(values, { tickvals = [], ticktext = [] }) {
  const sorted = values.filter((value) => !GAP(value)).sort((a, b) => a - b);
  const middle = (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
  const [at, name] = tickvals.map((at, i) => [at, plain(ticktext[i])]).sort(([a], [b]) => Math.abs(a - middle) - Math.abs(b - middle))[0] ?? [];
  return /\p{L}/u.test(name ?? "") ? { at, name } : null;
}

function spanTable(trace, layout, place) {
  const [points, xs] = [pointsPerSpan(trace), labelled(trace.x, axisOf(layout, idOf(trace, "x")))];
  const texts = [trace.hovertext, trace.text].find(Array.isArray);
  const rows = xs.flatMap((x, i) => (i % points ? [] : [[...place.cells(x), xs[i + points - 2] - x, ...(texts ? [plain(texts[i])] : [])]]));
  const name = trace.name ?? rowOf(trace.y, axisOf(layout, idOf(trace, "y")))?.name ?? (trace.hovertemplate ? nameOf(trace) : "Shaded");
  return { name: `${name}: stretches`, header: [...place.header, "Length", ...(texts ? ["In words"] : [])], rows, isGuide: true };
}

const numbered = (names) => names.map((name, i) => (names.indexOf(name) < i ? `${name} (${names.slice(0, i + 1).filter((each) => each === name).length})` : name));

function heatmapTable(trace, layout, name) {
  const places = (letter, count) => {
    const given = trace[letter] ?? Array.from({ length: count }, (_, i) => i);
    const centres = given.length > count ? given.slice(1).map((edge, i) => (edge + given[i]) / 2) : given;
    return labelled(centres, axisOf(layout, idOf(trace, letter)));
  };
  const [xs, ys] = [places("x", trace.z[0].length), places("y", trace.z.length)];
  const title = trace.name ?? (name || plain(trace.hovertemplate?.match(/([\p{L} ]*%\{z[^}]*\}(%| \p{L}+)?)/u)?.[1].replace(/%\{.*\}/, "")) || "Value");
  const header = [xTitle(layout, idOf(trace, "x")), headerOf(titleOf(axisOf(layout, idOf(trace, "y")))) || "y", title];
  return { name: name || title, header, rows: xs.flatMap((x, column) => ys.map((y, row) => [x, y, trace.z[row][column]])) };
}

function tables(host, chart, { time, columns: columnNames, value }) {
  const { data, layout } = figureIn(host);
  const [groups, maps, legend] = [new Map(), [], chart.legend()];
  const names = columnNames?.(host);
  data.forEach((trace, number) => {
    const panel = panelTitle(layout, trace);
    if (trace.type === "heatmap") return maps.push(heatmapTable(trace, layout, panel));
    if (trace.mode === "text" || !(trace.y ?? trace.x)?.length) return;
    const [along, across] = trace.orientation === "h" ? ["y", "x"] : ["x", "y"];
    const places = Array.from(trace[along] ?? trace[across].map((_, i) => (trace.x0 ?? 0) + i * (trace.dx ?? 1)));
    const isShade = trace.fill === "tozeroy" && trace.hoverinfo === "skip";
    if (isShade && data.some((other) => other.hoverinfo !== "skip" && String(other.x) === String(trace.x))) return;
    const key = JSON.stringify([idOf(trace, "x"), idOf(trace, "y"), places]);
    const valueTitle = titleOf(axisOf(layout, idOf(trace, across))) || panel || value?.() || (time ? chart.title.split(",")[0] : "Value");
    const placeTitle = along === "x" ? xTitle(layout, idOf(trace, "x")) : titleOf(axisOf(layout, idOf(trace, "y")));
    const place = time?.() ?? { header: [names ? "Column" : headerOf(placeTitle)], cells: (at) => [at] };
    if (!names && pointsPerSpan(trace)) return maps.push(spanTable(trace, layout, place));
    if (!groups.has(key)) groups.set(key, { panel, place, placeTitle, places, isGuide: true, axis: axisOf(layout, idOf(trace, along)), columns: [] });
    groups.get(key).isGuide &&= trace.hoverinfo === "skip";
    const [drawn, scale] = [Array.from(trace[across] ?? []), axisOf(layout, idOf(trace, across))];
    const row = trace.mode === "lines" && rowOf(drawn, scale);
    const values = row ? drawn.map((value) => (GAP(value) ? null : value - row.at)) : labelled(drawn, scale);
    groups.get(key).columns.push(...columnsOf(trace, values, data[number + 1], row ? `${row.name}, scaled as drawn` : nameOf(trace, legend), valueTitle));
  });
  const lines = [...groups.values()].map(({ panel, place, placeTitle, places, isGuide, axis, columns }) => {
    const shown = names ? places.map((x) => names[Math.round(x)]) : labelled(places, axis);
    const main = columns.find(([title]) => !title.startsWith("Band, ")) ?? columns[0];
    const rows = shown.flatMap((at, i) => (GAP(places[i]) ? [] : [[...place.cells(at), ...columns.map(([, cells]) => cells[i])]]));
    const name = main[0] === (value?.() ?? "Value") ? placeTitle : main[0].includes(panel) ? main[0] : `${panel}: ${main[0]}`;
    return { name, header: numbered([...place.header, ...columns.map(([title]) => title)]), rows, isGuide };
  });
  const all = [...maps, ...lines].sort((a, b) => Boolean(a.isGuide) - Boolean(b.isGuide));
  const titles = numbered(all.map(({ name }) => name));
  return all.map((table, i) => ({ ...table, name: titles[i] }));
}

charts.define(".graph", {
  ready: (host) => Boolean(figureIn(host)?.data?.length),
  tables,
});
