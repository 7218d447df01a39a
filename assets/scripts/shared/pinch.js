// Two fingers on a drawing: they zoom it, and take over from whatever the first finger began.

/**
 * From the second finger's touch until all have left, the host's own listeners hear of no finger.
 * @param {HTMLElement} host
 * @param {() => void} began
 * @param {(factor: number, middle: { clientX: number }) => void} pinched The factor is below 1 as the fingers part.
 */
export function whenPinched(host, began, pinched) {
  /** @type {Map<number, PointerEvent>} */
  const fingers = new Map();
  let pinching = false;

  function spread() {
    const [one, other] = fingers.values();
    return { apart: Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY), clientX: (one.clientX + other.clientX) / 2 };
  }

  /** @param {PointerEvent} event */
  function track(event) {
    if (event.pointerType !== "touch") return;
    if (event.type === "pointerdown" && event.isPrimary) {
      fingers.clear();
      pinching = false;
    }
    const before = event.type === "pointermove" && fingers.size === 2 && spread();
    if (["pointerup", "pointercancel"].includes(event.type)) fingers.delete(event.pointerId);
    else if (event.type === "pointerdown" || fingers.has(event.pointerId)) fingers.set(event.pointerId, event);
    if (fingers.size === 2 && !pinching) {
      pinching = true;
      began();
    }
    if (pinching) event.stopImmediatePropagation();
    if (before && before.apart && spread().apart) pinched(before.apart / spread().apart, spread());
  }

  for (const type of /** @type {const} */ (["pointerdown", "pointermove", "pointerup", "pointercancel"])) {
    host.addEventListener(type, track, { capture: true });
  }
}
