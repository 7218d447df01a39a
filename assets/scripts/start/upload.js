// The drop zone: takes files, shows how their upload goes, and opens the study or adds them to the open one.

import { actions } from "../shared/actions.js";
import { navigate, setProps } from "../shared/dash-and-plotly.js";
import { whenMounted } from "../shared/mounting.js";
import * as wording from "../shared/wording.js";
import * as transfer from "./transfer.js";

const zone = () => document.querySelector(".drop-zone");
const write = (selector, text) => zone()?.querySelector(selector).replaceChildren(text);
let running = null;
let replaced = ""; // The file in whose place the next ones are chosen.

function arrived({ address, study }, studyId) {
  if (address) return navigate(address);
  if (zone()?.dataset.study !== studyId) return; // The user has moved on.
  zone().classList.remove("uploading");
  if (study) setProps("study", { data: study });
  else setProps("page-reload", { data: Date.now() });
}

async function upload(files, replaces = "") {
  if (running || !files.length) return;
  const studyId = zone().dataset.study;
  const ending = studyId ? `study/${studyId}?replaces=${replaces}` : "study";
  zone().closest(".menu")?.setAttribute("open", "");
  running = new AbortController();
  const total = files.reduce((sum, file) => sum + file.size, 0);

  function show(sent) {
    zone()?.classList.add("uploading");
    write(".upload-name", files.length > 1 ? wording.counted(files.length, "file") : files[0].name);
    if (sent === null) return write(".upload-state", "The connection was lost. The upload goes on when it is back.");
    write(".upload-state", `${wording.size(sent)} of ${wording.size(total)}`);
    zone()?.querySelector("progress").setAttribute("value", total && sent / total);
  }

  write(".upload-error", "");
  show(0);
  try {
    arrived(await transfer.send(files, ending, running.signal, show), studyId);
  } catch (error) {
    zone()?.classList.remove("uploading");
    zone()?.closest(".menu")?.setAttribute("open", "");
    write(".upload-error", running.signal.aborted ? "The upload was cancelled." : error.message);
  } finally {
    running = null;
  }
}

whenMounted(".drop-zone", (element) => {
  const input = Object.assign(document.createElement("input"), { id: "upload", type: "file", multiple: true });
  input.hidden = true;
  input.onchange = () => {
    upload([...input.files], replaced);
    replaced = "";
    input.value = "";
  };
  element.append(input);
});

actions["choose-files"] = (fileId) => {
  replaced = fileId;
  document.getElementById("upload").click();
};
actions["cancel-upload"] = () => running?.abort();

// Anywhere on the page will do, and a file that misses the zone must not replace the page.
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    zone()?.classList.toggle("hovered", type === "dragover");
    if (type === "drop" && zone()) upload([...event.dataTransfer.files]);
  });
}
