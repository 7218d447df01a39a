// Takes the files of many nights, and a table that says whose they are. The server sorts them into nights.

import { actions } from "../shared/actions.js";
import { address, setProps } from "../shared/dash-and-plotly.js";
import { whenMounted } from "../shared/mounting.js";
import * as wording from "../shared/wording.js";
import * as transfer from "../start/transfer.js";

const LARGEST_TABLE_BYTES = 2 ** 20;
const MOST_TABLES = 20;
const zone = () => document.querySelector(".cohort-drop");
let running = null;
let table = null; // Stays for the recordings that are dropped after it.

async function ask(path, question, tables = []) {
  const body = new FormData();
  body.append("question", JSON.stringify(question));
  tables.forEach((file) => body.append("tables", file));
  const response = await fetch(address(`api/groups/${path}`), { method: "POST", body }).catch(() => {
    throw new Error("The server could not be reached, or a file could not be read. Drop the files again.");
  });
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) throw new Error(answer.error ?? `The server refused the files (${response.status}).`);
  return answer;
}

function show(text, share) {
  zone()?.classList.add("uploading");
  zone()?.querySelector(".upload-state").replaceChildren(text);
  zone()?.querySelector("progress").setAttribute("value", share);
}

const plan = (files, tables) => ask("plan", { files: files.map(({ name, size }) => ({ name, size })) }, tables);

/** A table of subjects shares its name with no other file, and only the server can tell it from a night. */
async function tableAmong(files) {
  const { alone } = await plan(files, []);
  const candidates = alone
    .map((position) => files[position])
    .filter(({ name, size }) => /\.(csv|tsv|txt|xlsx)$/i.test(name) && size <= LARGEST_TABLE_BYTES)
    .sort((one, other) => one.size - other.size)
    .slice(0, MOST_TABLES);
  return candidates.length ? candidates[(await ask("find-table", {}, candidates)).position] : undefined;
}

async function sendNights(files, report) {
  const { batches, leftOut } = await plan(files, table ? [table] : []);
  const bytes = (positions) => positions.reduce((sum, position) => sum + files[position].size, 0);
  const total = bytes(batches.flatMap((batch) => batch.files));
  const made = [];
  let before = 0;
  let joined = 0;
  report.problems.push(...leftOut);
  for (const [number, batch] of batches.entries()) {
    const night = batch.files.map((position) => files[position]);
    const step = `Night ${number + 1} of ${batches.length}: ${night[0].name}`;
    const progress = (sent) =>
      show(sent === null ? "The connection was lost. The upload goes on when it is back." : step, total && (before + sent) / total);
    progress(0);
    try {
      const ending = batch.study_id ? `study/${batch.study_id}` : "night";
      const { id, problem } = await transfer.send(night, ending, running.signal, progress);
      if (id) made.push(id);
      else joined++;
      if (problem) report.problems.push(problem);
    } catch (error) {
      if (running.signal.aborted) {
        const rest = wording.counted(batches.length - number, "night");
        report.problems.push(`Cancelled with ${rest} to go. Drop the same files again to send the rest.`);
        break;
      }
      report.problems.push(`${night.map(({ name }) => name).join(", ")}: ${error.message}`);
    }
    before += bytes(batch.files);
  }
  report.done.push(`${wording.counted(made.length, "night")} uploaded.`);
  if (joined) report.done.push(`Scoring added to ${wording.counted(joined, "night")}.`);
  return made;
}

async function take(files, isTable) {
  if (running || !files.length) return;
  running = new AbortController();
  const report = { done: [], problems: [], at: Date.now() };
  show("Looking at the files", 0);
  try {
    const fresh = isTable ? files[0] : await tableAmong(files);
    table = fresh ?? table;
    const nights = files.filter((file) => file !== fresh);
    const made = nights.length ? await sendNights(nights, report) : [];
    // An earlier table fills in the new studies alone, and so undoes nothing that was typed since.
    if (fresh || (table && made.length)) {
      const answer = await ask("table", { only: fresh ? null : made }, [table]);
      report.done.push(answer.done);
      report.problems.push(...answer.problems);
    }
  } catch (error) {
    table = null;
    report.problems.push(error.message);
  } finally {
    running = null;
    zone()?.classList.remove("uploading");
    if (zone()) setProps("groups-intake", { data: report });
  }
}

whenMounted(".cohort-drop", (element) => {
  for (const [id, isTable] of [["groups-upload", false], ["groups-table", true]]) {
    const input = Object.assign(document.createElement("input"), { id, type: "file", multiple: !isTable, hidden: true });
    input.onchange = () => {
      take([...input.files], isTable);
      input.value = "";
    };
    element.append(input);
  }
});

actions["choose-for-groups"] = (id) => document.getElementById(id).click();
actions["cancel-nights"] = () => running?.abort();

for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!zone() || !event.dataTransfer.types.includes("Files")) return;
    zone().classList.toggle("hovered", type === "dragover");
    if (type === "drop") take([...event.dataTransfer.files], false);
  });
}
