// Moves on from a page that only leads to another.

import { navigate } from "./dash-and-plotly.js";
import { whenMounted } from "./mounting.js";

whenMounted("[data-redirect]", ({ dataset }) => navigate(dataset.redirect, true));
