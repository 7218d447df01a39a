// Keeps a signed-in session alive while its user works, and takes the study off the screen when it has ended.

import { address } from "./dash-and-plotly.js";
import { whenMounted } from "./mounting.js";

const LONGEST_PAUSE_MS = 30000;
let active = false;
let watching = false;

async function check() {
  const method = active || document.querySelector(".uploading") ? "POST" : "GET";
  active = false;
  const answer = await fetch(address("api/session"), { method }).catch(() => null);
  if (answer?.status === 401) location.reload();
}

for (const type of ["pointermove", "pointerdown", "keydown"]) {
  document.addEventListener(type, () => (active = true), { capture: true, passive: true });
}

whenMounted("[data-idle-s]", ({ dataset }) => {
  if (!watching) setInterval(check, Math.min(LONGEST_PAUSE_MS, (dataset.idleS * 1000) / 4));
  watching = true;
});
