// Small tools for the charts that must follow the pointer, which is faster than Plotly can redraw.

/** Set the attributes that differ. Setting one to the value that it has would still cost a new style. */
function set(element, attributes) {
  for (const name in attributes) {
    const value = String(attributes[name]);
    if (element.getAttribute(name) !== value) element.setAttribute(name, value);
  }
  return element;
}

/** Change an element's text in place. A new node would make the browser check all `:has()` rules again. */
function write(element, text) {
  const node = element.lastChild instanceof Text ? element.lastChild : element.appendChild(new Text());
  if (node.data !== text) node.data = text;
}

/** Append an SVG element. Its text is always text, never markup. */
function add(parent, tag, attributes = {}, text) {
  const element = set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

/** Replace the content of `host` with an empty drawing of its size. */
function blank(host) {
  const { width, height } = host.getBoundingClientRect();
  host.replaceChildren();
  return { svg: add(host, "svg", { width, height, class: "drawing" }), width, height };
}

/** Add pixels, stretched over the given size. */
function addPixels(svg, pixels, width, height) {
  const canvas = Object.assign(document.createElement("canvas"), { width: pixels.width, height: pixels.height });
  canvas.getContext("2d", { willReadFrequently: true }).putImageData(pixels, 0, 0);
  return add(svg, "image", { href: canvas.toDataURL(), width, height, preserveAspectRatio: "none" });
}

const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);

/** Return the red, green and blue of a CSS variable that holds a colour as #rrggbb. */
function rgb(variable) {
  const hex = getComputedStyle(document.documentElement).getPropertyValue(variable).trim();
  return [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
}

const box = (left, top, width, height) => `M${left},${top}h${width}v${height}h${-width}z`;

let tip;

/** Show lines of text beside the pointer. Without lines, hide them. */
function showTip(event, lines) {
  tip ??= document.body.appendChild(Object.assign(document.createElement("div"), { className: "tip" }));
  tip.hidden = !lines;
  if (!lines) return;
  tip.textContent = lines.join("\n");
  const left = Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8);
  const top = Math.min(event.clientY + 18, innerHeight - tip.offsetHeight - 8);
  tip.style.transform = `translate(${left}px, ${top}px)`;
}
for (const type of ["pointerdown", "keydown"]) document.addEventListener(type, (event) => showTip(event));

export { set, write, add, blank, addPixels, rem, rgb, box, showTip };
