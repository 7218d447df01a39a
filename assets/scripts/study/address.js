// Keeps the view and the selection in the address, in the form of callbacks/address.py, and follows Back.
// Topic: "address".

import { actions } from "../shared/actions.js";
import { navigate, registerCallbacks, setProps } from "../shared/dash-and-plotly.js";
import { changed } from "../shared/topics.js";
import * as playback from "../timeline/playback.js";
import { study } from "./state.js";
import { followAddress } from "./tabs.js";

const ONE_STEP_MS = 700; // Changes that follow each other more closely are one step of the history.
const LONGEST_QUERY = 3500;
let written = { page: null, at: 0 };

const rounded = (timeS) => Number(timeS.toFixed(3));

function record(view, { spans, picked }, lengthS) {
  const page = document.getElementById("lanes");
  if (!page) return;
  const selection = `&${picked ? "picked" : "window"}=${spans.map((span) => span.map(rounded).join("-")).join(",")}`;
  const query = `?view=${view}${selection.length < LONGEST_QUERY ? selection : ""}&length=${lengthS}`;
  const replace = page !== written.page || performance.now() - written.at < ONE_STEP_MS || playback.isPlaying();
  const differs = query !== location.search; // A click on the open tab is no step.
  if (differs) navigate(location.pathname + query, replace);
  written = { page, at: page !== written.page ? 0 : differs ? performance.now() : written.at };
  changed("address");
}

/** Show what the address says, on the page that is open. */
function obey() {
  if (!study.isOpen() || !location.pathname.endsWith(study.id)) return;
  const query = new URLSearchParams(location.search);
  const spans = (query.get("picked") ?? query.get("window"))?.split(",").filter(Boolean).map((span) => span.split("-").map(Number));
  const tab = [...document.querySelectorAll("#view input")].find(({ value }) => value === query.get("view"));
  written.at = performance.now();
  playback.pause();
  study.commit(); // A step that Dash has yet to hear of would otherwise overrule the address.
  if (query.has("length") && Number(query.get("length")) !== study.windowS) {
    setProps("window-length", { value: Number(query.get("length")) });
  }
  if (spans) setProps("selection", { data: { spans, picked: query.has("picked") } });
  if (tab) followAddress(tab.value);
}

function go(url) {
  if (url !== location.pathname + location.search) navigate(url);
  obey(); // The address may lag behind the page.
}

addEventListener("popstate", obey);
actions.go = (url, button) => {
  button.closest(".menu")?.removeAttribute("open");
  go(url);
};
actions["show-place"] = (query, button) => actions.go(location.pathname + query, button);
registerCallbacks("address", { record });

export { go };
