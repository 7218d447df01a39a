// Draws the markup of `components/shared/flat.py`.

import { reactElement, registerComponent } from "./dash-and-plotly.js";

/** @typedef {null | string | number | {type: string, attributes: Record<string, unknown>, inside: any[]}} Markup */

registerComponent("Flat", (/** @type {{markup: Markup, children: unknown}} */ { markup, children }) => {
  const components = [children].flat();
  /**
   * @param {Markup} node
   * @returns {unknown}
   */
  function draw(node) {
    if (typeof node === "number") return components[node];
    if (node === null || typeof node === "string") return node;
    return reactElement(node.type, node.attributes, ...node.inside.map(draw));
  }
  return draw(markup);
});
