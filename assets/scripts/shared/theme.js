// The light or dark theme, which this browser remembers. Topic: "theme".

import { actions } from "./actions.js";
import { changed } from "./topics.js";

const root = document.documentElement;
root.classList.toggle("dark", localStorage.getItem("hypnotrace-theme") === "dark");

actions.theme = () => {
  localStorage.setItem("hypnotrace-theme", root.classList.toggle("dark") ? "dark" : "light");
  changed("theme");
};
