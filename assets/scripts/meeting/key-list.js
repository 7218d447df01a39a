// The list of keys, and the one for the theme.

import { actions } from "../shared/actions.js";
import * as keys from "../study/keys.js";

const make = (tag, ...children) => {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
};

actions["list-keys"] = () => {
  const rows = keys.described.flatMap(({ shown, description }) => [make("dt", make("kbd", shown)), make("dd", description)]);
  const close = Object.assign(make("button", "Close"), { className: "button" });
  const dialog = Object.assign(make("dialog", make("h2", "Keys"), make("dl", ...rows), close), { className: "card key-list" });
  dialog.setAttribute("aria-label", "Keys");
  dialog.onclose = () => dialog.remove();
  close.onclick = () => dialog.close();
  dialog.onkeydown = ({ key }) => key === "?" && dialog.close(); // Escape would also end full screen.
  document.body.appendChild(dialog).showModal();
};

keys.bind("T", "Light or dark theme", { t: () => actions.theme() });
keys.bind("?", "List the keys", { "?": actions["list-keys"] });
