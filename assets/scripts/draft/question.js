// An upload leaves the Files panel open, where it would cover the question about a draft's corrections.

import { whenMounted } from "../shared/mounting.js";

whenMounted(".draft-question", () => document.querySelector(".menu.files")?.removeAttribute("open"));
