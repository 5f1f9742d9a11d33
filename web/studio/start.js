// The start page: takes a plan and a capture, and follows their survey.
import { byId } from "../dom.js";
import { ask, upload } from "./api.js";

/** @typedef {{name: string, file: File}} Dropped */

/** @type {Map<string, {files: Dropped[], isSent: boolean}>} By role. */
const chosen = new Map();
const form = /** @type {HTMLFormElement} */ (byId("start"));

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<Dropped[]>} Every file in or below it.
 */
async function filesOf(entry) {
  if (entry.isFile) {
    const file = await new Promise((...ends) =>
      /** @type {FileSystemFileEntry} */ (entry).file(...ends),
    );
    return [{ name: entry.fullPath.slice(1), file }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  for (;;) {
    /** @type {FileSystemEntry[]} A few at a time. */
    const entries = await new Promise((...ends) => reader.readEntries(...ends));
    if (entries.length === 0) return files;
    for (const each of entries)
      files.push(...(each.name.startsWith(".") ? [] : await filesOf(each)));
  }
}

/** @param {HTMLElement} zone */
function listenToZone(zone) {
  const input = /** @type {HTMLInputElement} */ (zone.querySelector("input"));
  const summary = /** @type {HTMLElement} */ (zone.querySelector("output"));
  /** @type {(file: File) => Dropped} */
  const plain = (file) => ({ name: file.name, file });
  /** @param {Dropped[]} files */
  const take = (files) => {
    chosen.set(input.name, { files, isSent: false });
    zone.classList.toggle("filled", files.length > 0);
    summary.textContent =
      files.length > 2 ? `${files.length} files` : files.map(({ name }) => name).join(", ");
  };
  input.addEventListener("change", () => take([...(input.files ?? [])].map(plain)));
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", async ({ dataTransfer }) => {
    zone.classList.remove("over");
    const files = [...(dataTransfer?.items ?? [])].map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry ? filesOf(entry) : file ? [plain(file)] : [];
    });
    take((await Promise.all(files)).flat());
  });
}

/**
 * @param {string} stage Empty once the work has ended.
 * @param {number} done 0 where that is not known.
 */
function showProgress(stage, done = 0) {
  byId("working").hidden = stage === "";
  byId("inputs").toggleAttribute("disabled", stage !== "");
  byId("stage-name").textContent = stage;
  if (done > 0) byId("progress").setAttribute("value", `${done}`);
  else byId("progress").removeAttribute("value");
}

async function sendFiles() {
  const unsent = [...chosen].filter(([, { isSent }]) => !isSent);
  const total = unsent
    .flatMap(([, { files }]) => files)
    .reduce((sum, { file }) => sum + file.size, 1);
  let sent = 0;
  for (const [role, group] of unsent) {
    await ask("/api/clear", { role });
    for (const { name, file } of group.files) {
      await upload(role, name, file, (bytes) => showProgress("Copying", (sent + bytes) / total));
      sent += file.size;
    }
    group.isSent = true;
  }
}

/** @returns {Record<string, string | number | boolean>} Those that are filled in. */
function flags() {
  const fields = [...byId("flags").querySelectorAll("input")];
  return Object.fromEntries(
    fields
      .filter((field) => field.value !== "")
      .map(({ name, type, value, checked }) => [
        name,
        type === "checkbox" ? checked : type === "number" ? +value : value,
      ]),
  );
}

async function followSurvey() {
  for (;;) {
    /** @type {import("./api.js").State} */
    const { phase, stage, done, error } = await ask("/api/state");
    if (phase === "open") return;
    if (phase === "start") throw new Error(error);
    showProgress(stage || "Starting", done);
    await new Promise((resolve) => setTimeout(resolve, 150));
  }
}

async function runSurvey() {
  if (!["plan", "capture"].every((role) => chosen.get(role)?.files.length)) {
    throw new Error("A survey needs a plan and a capture. Drop both.");
  }
  // What an earlier visit to this page left must not slip in.
  if (!chosen.has("frames")) chosen.set("frames", { files: [], isSent: false });
  showProgress("Copying");
  await sendFiles();
  await ask("/api/survey", flags());
  await followSurvey();
}

/**
 * @param {boolean} isWorking A survey was under way when the page was opened.
 * @returns {Promise<void>} Fulfilled once there is a result.
 */
export function start(isWorking) {
  form.hidden = false;
  for (const zone of form.querySelectorAll("label.zone"))
    listenToZone(/** @type {HTMLElement} */ (zone));
  return new Promise((resolve) => {
    /** @param {() => Promise<void>} work */
    const attempt = async (work) => {
      byId("start-error").textContent = "";
      try {
        await work();
        form.hidden = true;
        resolve();
      } catch (error) {
        showProgress("");
        byId("start-error").textContent = /** @type {Error} */ (error).message;
        if (byId("start-error").textContent?.includes("--")) byId("flags").setAttribute("open", "");
      }
    };
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      attempt(runSurvey);
    });
    if (isWorking) attempt(followSurvey);
  });
}
