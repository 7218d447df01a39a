// A chart as a picture that stands alone: with its styles, typeface, title, notes and legend.

import { address } from "../shared/dash-and-plotly.js";
import * as drawing from "../shared/drawing.js";

const { add, set, rem } = drawing;
const PNG_SCALE = 3;
const LEAST_WIDTH_REM = 30;
const FONT = '"Source Sans Pro", "Source Sans 3", Arial, sans-serif';
const INHERITED = [
  "fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap", "stroke-linejoin", "paint-order",
  "font-size", "font-weight", "font-style", "text-anchor", "dominant-baseline", "white-space", "shape-rendering", "image-rendering",
];
const LEFT_OUT = ".hoverlayer, .draglayer, .zoomlayer";

const token = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

/** Spell `color(srgb …)`, which only browsers read, as rgb. */
const portable = (value) =>
  value.replace(/color\(srgb (\S+) (\S+) ([^\s)]+)(?: \/ ([^)]+))?\)/, (_, r, g, b, alpha = 1) => `rgba(${[r, g, b].map((c) => Math.round(255 * c))},${alpha})`);

/** Return the styles with each colour apart from its opacity, as drawing programs want them. */
function separated(styles) {
  for (const name of ["fill", "stroke"].filter((each) => styles[each])) {
    styles[name] = portable(styles[name]).replace(/rgba\((.+),([^,]+)\)/, (_, colour, alpha) => {
      styles[`${name}-opacity`] = Number(alpha) * (styles[`${name}-opacity`] ?? 1);
      return `rgb(${colour})`;
    });
  }
  return styles;
}

const setStyles = (element, styles) => set(element, separated(styles));

/** Append a copy of an SVG node that carries, as attributes, what the style sheets gave it. */
function copy(node, parent, inherited = {}) {
  if (node.nodeType === Node.TEXT_NODE) return parent.appendChild(node.cloneNode());
  if (!(node instanceof SVGElement) || node.matches(LEFT_OUT)) return null;
  const computed = getComputedStyle(node);
  if (computed.display === "none" || computed.visibility === "hidden") return null;
  const twin = parent.appendChild(node.cloneNode());
  for (const { name } of [...twin.attributes]) if (/^(style|data-)/.test(name) || INHERITED.includes(name)) twin.removeAttribute(name);
  const styles = separated(Object.fromEntries(INHERITED.map((name) => [name, computed.getPropertyValue(name).replace(/url\(".*#(.*)"\)/, "url(#$1)")])));
  for (const name of INHERITED) if (styles[name] !== inherited[name]) twin.setAttribute(name, styles[name]);
  if (styles["white-space"] === "pre") twin.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
  if (styles["image-rendering"] === "pixelated") twin.style.imageRendering = "pixelated";
  twin.removeAttribute("white-space");
  twin.removeAttribute("vector-effect"); // With it, Plotly's lines would stay as thin while the picture is enlarged.
  if (computed.opacity !== "1") twin.setAttribute("opacity", computed.opacity);
  if (twin.hasAttribute("clip-path")) twin.setAttribute("clip-path", twin.getAttribute("clip-path").replace(/url\(.*#([^'")]*).*/, "url(#$1)"));
  if (node.tagName === "svg") twin.setAttribute("overflow", computed.overflow);
  for (const child of node.childNodes) copy(child, twin, styles);
  return twin;
}

/** Return a node's text, cut short where the page cuts it. */
function shownPart(node) {
  const box = node.parentElement;
  const { textOverflow, fontSize, fontWeight, paddingLeft, paddingRight } = getComputedStyle(box);
  if (textOverflow !== "ellipsis" || box.scrollWidth <= box.clientWidth) return node.data;
  const room = box.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight);
  let shown = "";
  for (const letter of node.data) {
    if (widthOf(`${shown}${letter}…`, parseFloat(fontSize), fontWeight) > room) break;
    shown += letter;
  }
  return `${shown.trimEnd()}…`;
}

function paintText(node, parent) {
  const { color, fontSize, fontWeight } = getComputedStyle(node.parentElement);
  const range = document.createRange();
  let line;
  for (const { 0: word, index } of shownPart(node).matchAll(/\S+/g)) {
    range.setStart(node, index);
    range.setEnd(node, index + word.length);
    const { x, y, height } = range.getBoundingClientRect();
    if (line?.y === y) line.text.textContent += ` ${word}`;
    else line = { y, text: add(parent, "text", { x, y: y + 0.72 * height, "font-size": fontSize, "font-weight": fontWeight }, word) };
    setStyles(line.text, { fill: color });
  }
}

/** Paint an element at its place on the screen: drawings as they are, and of the rest its boxes and its text. */
function paint(node, parent) {
  if (node.nodeType === Node.TEXT_NODE) return paintText(node, parent);
  if (!node.checkVisibility?.({ visibilityProperty: true }) || node.matches(".notice .button, .identifying")) return;
  const { x, y, width, height } = node.getBoundingClientRect();
  if (node instanceof SVGElement) {
    // The style sheet scales Plotly's figures with the type, which WebKit's getScreenCTM() does not tell.
    const scale = new DOMMatrix(getComputedStyle(node.closest(".graph > div") ?? node).transform).a;
    const viewBox = node.getAttribute("viewBox") ?? `0 0 ${width / scale} ${height / scale}`;
    return set(copy(node, parent), { x, y, width, height, viewBox });
  }
  const { backgroundColor, borderTopLeftRadius, outlineStyle, outlineColor } = getComputedStyle(node);
  const stroke = outlineStyle === "none" || node.matches(":focus") ? "none" : outlineColor;
  if (backgroundColor !== "rgba(0, 0, 0, 0)") {
    setStyles(add(parent, "rect", { x, y, width, height, rx: Math.min(parseFloat(borderTopLeftRadius), height / 2) }), { fill: backgroundColor, stroke });
  }
  for (const child of node.childNodes) paint(child, parent);
}

/** Paint the chart, and return the box that it takes. Labels may stand outside the chart's element. */
function paintBody(chart, body) {
  const own = chart.host.getBoundingClientRect();
  const boxesOf = (element) => [element, ...element.querySelectorAll(".drawing > text")].map((each) => each.getBoundingClientRect());
  const boxes = [chart.host, ...chart.parts("around")].flatMap(boxesOf).filter(({ width }) => width);
  for (const element of [...chart.parts("around"), chart.host]) paint(element, body);
  for (const element of chart.parts("above")) {
    const { x, y, width, height } = own;
    paint(element, add(body, "svg", { x, y, width, height, viewBox: [x, y, width, height].join(" ") }));
  }
  for (const element of chart.parts("below")) {
    const shift = own.bottom - element.getBoundingClientRect().top;
    paint(element, add(body, "g", { transform: `translate(0,${shift})` }));
    boxes.push(...boxesOf(element).map(({ x, y, width, height }) => new DOMRect(x, y + shift, width, height)));
  }
  const edge = (pick, side) => pick(...boxes.map((box) => box[side]));
  const [left, top] = [edge(Math.min, "left"), edge(Math.min, "top")];
  return { left, top, width: edge(Math.max, "right") - left, height: edge(Math.max, "bottom") - top };
}

function widthOf(text, size, weight = 400) {
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `${weight} ${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

/** Write text from `top` down in as many lines as it needs, and return where it ends. */
function write(parent, text, top, width, size, weight, fill) {
  const lines = [];
  for (const word of text.split(" ").filter(Boolean)) {
    if (lines.length && widthOf(`${lines.at(-1)} ${word}`, size, weight) <= width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  lines.forEach((line, number) => add(parent, "text", { y: top + (1 + 1.3 * number) * size, "font-size": size, "font-weight": weight, fill }, line));
  return top + 1.3 * size * lines.length;
}

function paintLegend(parent, entries, top, width) {
  const [size, side] = [0.87 * rem(), 0.7 * rem()];
  let [x, y] = [0, top + 0.4 * rem()];
  for (const { label, fill, stroke = "none", dotted, round } of entries) {
    const taken = 1.5 * side + widthOf(label, size);
    if (x && x + taken > width) [x, y] = [0, y + 1.4 * size];
    if (dotted) setStyles(add(parent, "path", { d: `M${x},${y + side / 2}h${side}`, "stroke-width": 2, "stroke-dasharray": 2 }), { stroke });
    else setStyles(add(parent, "rect", { x, y, width: side, height: side, rx: round ? side / 2 : 2 }), { fill, stroke });
    add(parent, "text", { x: x + 1.5 * side, y: y + 0.92 * side, "font-size": size, fill: token("--muted") }, label);
    x += taken + rem();
  }
  return entries.length ? y + side : top;
}

function paintBadge(parent, right) {
  const [size, width] = [0.85 * rem(), 5 * rem()];
  add(parent, "rect", { x: right - width, width, height: 1.6 * size, rx: 0.8 * size, fill: token("--warning-wash") });
  const style = { "font-size": size, "font-weight": 600, "text-anchor": "middle", fill: token("--warning-ink") };
  add(parent, "text", { x: right - width / 2, y: 1.13 * size, ...style }, "Simulated");
}

async function fontFace(file, weight) {
  const response = await fetch(address(`fonts/${file}.otf`)).catch(() => null);
  if (!response?.ok) return ""; // The picture then takes the viewer's own typeface.
  const [reader, font] = [new FileReader(), new Blob([await response.arrayBuffer()], { type: "font/otf" })];
  await new Promise((onload) => Object.assign(reader, { onload }).readAsDataURL(font));
  return `@font-face{font-family:"Source Sans Pro";font-weight:${weight};src:url(${reader.result})}`;
}

async function svg(chart) {
  const root = add(document.createDocumentFragment(), "svg", { "font-family": FONT, role: "img" });
  add(root, "title", {}, chart.simulated ? `${chart.title} (simulated)` : chart.title);
  const [style, ground] = [add(root, "style"), add(root, "rect", { fill: token("--surface") })];
  const sheet = add(root, "g", { transform: `translate(${rem()},${rem()})` });
  const body = add(sheet, "g");
  const box = paintBody(chart, body);
  const width = Math.max(box.width, LEAST_WIDTH_REM * rem());
  if (chart.simulated) paintBadge(sheet, width);
  let y = write(sheet, chart.title, 0, width - 5.5 * rem() * chart.simulated, 1.1 * rem(), 600, token("--ink"));
  y = write(sheet, chart.notes().join(" · "), y, width, 0.87 * rem(), 400, token("--muted")) + 0.6 * rem();
  set(body, { transform: `translate(${(width - box.width) / 2 - box.left},${y - box.top})` });
  y = paintLegend(sheet, chart.legend(), y + box.height, width);
  const size = { width: Math.ceil(width + 2 * rem()), height: Math.ceil(y + 2 * rem()) };
  set(ground, size);
  set(root, { ...size, viewBox: `0 0 ${size.width} ${size.height}` });
  style.textContent = (await Promise.all([fontFace("Regular", 400), fontFace("Semibold", 600)])).join("");
  // A channel's label or a note may hold control characters, which XML cannot.
  const markup = new XMLSerializer().serializeToString(root).replace(/[\0-\b\v\f\x0e-\x1f\ufffe\uffff]/g, "\ufffd");
  return new Blob([markup], { type: "image/svg+xml" });
}

async function png(chart) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(await svg(chart)) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = Object.assign(document.createElement("canvas"), { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve, reject) => canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("It is too large for a PNG. Save it as SVG.")))));
}

export { svg, png };
