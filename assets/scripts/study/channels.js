// Passes the Channels panel's buttons on through a store. Each choice draws the panel anew, and that resets a
// button's `n_clicks`, at times before Dash has sent it.

import { actions } from "../shared/actions.js";
import { setProps } from "../shared/dash-and-plotly.js";

actions["press-in-channels"] = (value) => setProps("channels-pressed", { data: { value, at: Date.now() } });
