// The table of nights. Its library is large, so only the Groups page loads it.

import { loadGrid, navigate, reactElement, registerCallbacks, registerGridCell } from "../shared/dash-and-plotly.js";

registerCallbacks("groups", {
  async showGrid(grid) {
    await loadGrid();
    return JSON.parse(grid);
  },
});

registerGridCell("StudyLink", ({ value, data }) => {
  const onClick = (event) => {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    navigate(data.address);
  };
  return reactElement("a", { href: data.address, onClick }, value);
});
