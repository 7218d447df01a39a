// The pointer on the signals: panning, zooming, picking and dragging beats, and marking a stretch.

import { clamp } from "../shared/clamp.js";
import * as drawing from "../shared/drawing.js";
import { whenMounted } from "../shared/mounting.js";
import { whenPinched } from "../shared/pinch.js";
import { study } from "../study/state.js";
import { canPlace, pick, placeBeat, placeEvent } from "./editing.js";
import { eventUnder, pickedEvent, pickEvent } from "./events.js";
import { isOnBeatRow } from "./plot.js";
import { describeBeat } from "./reading.js";
import { signals } from "./state.js";

whenMounted("#signals-plot", (host) => {
  const GRIP_PIXELS = 6;
  const CLICK_PIXELS = 3; // A press that moves less is a click.

  const timeAt = ({ clientX }) => signals.range[0] + clamp(clientX - host.getBoundingClientRect().left, 0, host.offsetWidth) * signals.pixelS();
  const rowUnder = (event) => signals.beatNear(timeAt(event), GRIP_PIXELS * signals.pixelS());
  const beatUnder = (event) => signals.excerpt?.beats?.timeS[rowUnder(event)] ?? null;

  /** Only the picked beat and the markers can be dragged, so that a pan moves no beat by accident. */
  function grips(event) {
    const beatS = beatUnder(event);
    return beatS !== null && canPlace() && (beatS === signals.beatS || isOnBeatRow(event));
  }

  /** Only the picked event can be dragged, for the same reason. */
  function grippedEvent(event) {
    const under = !signals.isFigure() && eventUnder(event);
    return under && under.event === pickedEvent() ? under : null;
  }

  function dragEvent({ event: { kind, span }, ends }, pressS) {
    const spanAt = (event) => {
      const byS = clamp(timeAt(event) - pressS, ends[0] ? -span[0] : -Infinity, ends[1] ? study.night.durationS - span[1] : Infinity);
      return span.map((timeS, end) => timeS + (ends[end] ? byS : 0)).sort((a, b) => a - b);
    };
    return { move: (event) => signals.set({ draggedSpan: spanAt(event) }), end: (event) => placeEvent(kind, span, spanAt(event)) };
  }

  function gestureOf(press) {
    const [startS] = signals.range;
    const pressS = timeAt(press);
    if (press.shiftKey) return { move: (event) => signals.set({ anchorS: pressS, cursorS: timeAt(event), beatS: null, event: null, said: "" }) };
    if (grippedEvent(press)) return dragEvent(grippedEvent(press), pressS);
    if (!grips(press)) return { move: (event) => signals.show(startS - (event.clientX - press.clientX) * signals.pixelS(), signals.lengthS()) };
    const beatS = beatUnder(press);
    return { move: (event) => signals.set({ beatS, dragS: timeAt(event) }), end: (event) => placeBeat(beatS, timeAt(event)) };
  }

  function click(event) {
    const under = !event.shiftKey && eventUnder(event);
    if (under) return pickEvent(under.event);
    if (signals.isFigure()) return;
    const beatS = beatUnder(event);
    const anchorS = event.shiftKey ? signals.anchorS ?? signals.cursorS : null;
    signals.set({ anchorS, cursorS: timeAt(event), event: null, said: "" });
    if (beatS !== null && !event.shiftKey) pick(beatS);
  }

  let held = null;
  whenPinched(host, () => (held = null), (factor, middle) => signals.isOpen() && signals.zoom(factor, timeAt(middle)));
  host.addEventListener("pointerdown", (press) => {
    if (!signals.isOpen() || press.button !== 0) return;
    held = { press, moved: false, ...gestureOf(press) };
    host.setPointerCapture(press.pointerId);
  });
  host.addEventListener("pointermove", (event) => {
    if (held) {
      held.moved ||= Math.abs(event.clientX - held.press.clientX) > CLICK_PIXELS;
      if (held.moved) held.move(event);
    } else if (signals.isOpen() && signals.review) {
      const row = rowUnder(event);
      host.classList.toggle("gripping", grips(event) || Boolean(grippedEvent(event)));
      drawing.showTip(event, row >= 0 && describeBeat(row));
    }
  });
  host.addEventListener("pointerup", (event) => held && (held.moved ? held.end?.(event) : click(event)));
  host.addEventListener("lostpointercapture", () => {
    held = null;
    signals.set({ dragS: null, draggedSpan: null });
  });
  host.addEventListener("pointerleave", (event) => drawing.showTip(event));
  host.addEventListener("dblclick", (event) => {
    if (!signals.isOpen() || signals.isFigure() || eventUnder(event)) return;
    if (!canPlace()) signals.goTo(timeAt(event));
    else if (beatUnder(event) === null) placeBeat(null, timeAt(event));
  });
  host.addEventListener("wheel", (event) => {
    if (!signals.isOpen()) return;
    event.preventDefault();
    drawing.showTip(event);
    const pixels = event.deltaMode ? 30 : 1;
    const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
    if (Math.abs(sideways) >= Math.abs(event.deltaY)) signals.show(signals.range[0] + sideways * pixels * signals.pixelS(), signals.lengthS());
    else signals.zoom(Math.exp(event.deltaY * pixels * 0.004), timeAt(event));
  }, { passive: false });
});
