// Draws the markup of `components/shared/flat.py`.

import { reactElement, registerComponent } from "./dash-and-plotly.js";

/** @typedef {null | string | number | [string, Record<string, unknown>, ...any[]]} Markup */

registerComponent("Flat", (/** @type {{markup: Markup, children: unknown}} */ { markup, children }) => {
  const components = [children].flat();
  /**
   * @param {Markup} node
   * @returns {unknown}
   */
  function draw(node) {
    if (!Array.isArray(node)) return typeof node === "number" ? components[node] : node;
    const [tag, attributes, ...inside] = node;
    return reactElement(tag, attributes, ...inside.map(draw));
  }
  return draw(markup);
});
