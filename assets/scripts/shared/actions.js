// What buttons do in the browser.

/**
 * Handlers for buttons with `data-action`. Each gets the button's `data-value`.
 * @type {Record<string, (...values: any[]) => unknown>}
 */
export const actions = {};
document.addEventListener("click", (event) => {
  const button = event.target.closest?.("[data-action]");
  if (button) actions[button.dataset.action](button.dataset.value, button);
});
