// A study that is open through a link: follows the presenter until its holder takes over, and closes with the link.

import { actions } from "../shared/actions.js";
import { address } from "../shared/dash-and-plotly.js";
import { whenMounted } from "../shared/mounting.js";
import * as place from "../study/address.js";
import * as keys from "../study/keys.js";

const ASK_EVERY_MS = 400;
let following = true;
let asking = false;

function follow(on) {
  following = on;
  document.querySelector("[data-action=follow]")?.setAttribute("aria-pressed", on);
}

async function keepAsking() {
  let last;
  for (;;) {
    const token = document.querySelector("[data-link]")?.dataset.link;
    const answer = token && (await fetch(address(`api/links/${token}/presented`)).then((r) => r.json()).catch(() => null));
    if (answer?.ended) return location.reload();
    if (following && answer?.url && answer.url !== last) place.go(answer.url);
    last = following ? (answer?.url ?? last) : null;
    await new Promise((resolve) => setTimeout(resolve, ASK_EVERY_MS));
  }
}

actions.follow = () => follow(!following);
actions.copy = (text, button) => {
  getSelection().selectAllChildren(button.parentElement.querySelector("code"));
  navigator.clipboard?.writeText(text).catch(() => null); // Without TLS there is none, and the text stays selected.
};
keys.bind("F", "Follow the presenter, through a link", { f: actions.follow });
document.addEventListener("pointerdown", ({ target }) => target.closest?.("#lanes, .selection-bar, #tabs, #view, [data-action=show-place]") && follow(false));
document.addEventListener("keydown", ({ key }) => /^(Arrow|Page|Home|End|[ 1-9]$)/.test(key) && follow(false), true);

whenMounted("[data-link]", () => {
  follow(following);
  if (!asking) keepAsking();
  asking = true;
});
