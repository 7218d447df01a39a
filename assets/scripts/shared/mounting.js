// How a script hears that an element has come onto the page.

const watched = [];

/** Call `mounted` with each element that matches, when Dash puts it on the page. */
export function whenMounted(selector, mounted) {
  watched.push({ selector, mounted, seen: new WeakSet() });
}

new MutationObserver((records) => {
  if (records.every(({ target }) => target instanceof SVGElement)) return;
  for (const { selector, mounted, seen } of watched) {
    for (const element of document.querySelectorAll(selector)) {
      if (seen.has(element)) continue;
      seen.add(element);
      mounted(element);
    }
  }
}).observe(document.body, { childList: true, subtree: true });

/** Call `resized` whenever a matching element appears, comes back with its view, or changes its size. */
export function whenSized(selector, resized) {
  const observer = new ResizeObserver((entries) => {
    for (const { target } of entries) if (target.isConnected) resized(target);
  });
  whenMounted(selector, (element) => observer.observe(element));
}
