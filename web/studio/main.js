// The studio: opens the result, and ties the editor to its views and buttons.
import { byId, capitalised, html } from "../dom.js";
import { showHead, showWarnings } from "../head.js";
import { ask, fileUrl } from "./api.js";
import { distance } from "./bend.js";
import { Editor } from "./editor.js";
import { FrameView } from "./frame_view.js";
import { listenToPointers } from "./gestures.js";
import { listenToKeys } from "./keys.js";
import { drawNotes, focusLastNote } from "./notes.js";
import { Rivals } from "./rivals.js";
import { RouteTool } from "./route.js";
import { Stage } from "./stage.js";
import { start } from "./start.js";
import { Timeline } from "./timeline.js";

/** @typedef {import("../report.js").Result} Result */

let isBusy = false;

/**
 * @param {string} text
 * @param {"" | "busy" | "fault"} kind
 */
function say(text, kind = "") {
  byId("message").textContent = text;
  byId("message").className = kind;
}

/**
 * @param {string} doing
 * @param {() => Promise<string>} work Returns what to say of it.
 */
async function whileSaying(doing, work) {
  if (isBusy) return;
  isBusy = true;
  say(doing, "busy");
  await work().then(say, (error) => say(error.message, "fault"));
  isBusy = false;
}

/**
 * @param {Result} result As saved.
 * @param {string[]} doubts
 * @param {Stage} stage
 */
async function showResult({ status, by_hand, warnings, inspections, labels }, doubts, stage) {
  document.body.className = status;
  byId("status").textContent =
    capitalised(status) + (by_hand && status === "located" ? " by hand" : "");
  showWarnings([...doubts, ...warnings]);
  const tally = /** @type {const} */ (["moved", "missing", "extra"]).map((kind) => {
    const count = inspections.reduce((sum, { counts }) => sum + counts[kind], 0);
    return html(`span.badge.${count > 0 ? kind : "unseen"}`, `${count} ${kind}`);
  });
  byId("tally").replaceChildren(
    ...(inspections.length > 0 ? tally : ["Not compared until it is placed."]),
  );
  stage.showDeviations(inspections.length > 0 ? (await ask("/files/deviations.json")).storeys : []);
  stage.showLabels(labels === null ? null : await ask("/files/barcodes.json"));
}

/**
 * @param {Editor} editor
 * @param {Stage} stage
 * @returns {Record<string, () => void>} By the ids of their buttons.
 */
function commands(editor, stage) {
  const snap = async () => {
    const before = await editor.snap();
    const shifts = before?.points.map((point, i) => distance(point, editor.layout.points[i]));
    return shifts ? `Snapped by up to ${Math.max(...shifts).toFixed(2)} m.` : "";
  };
  const save = async () => {
    await editor.save();
    /** @type {Result} */
    const result = await ask("/files/result.json");
    await showResult(result, [], stage);
    return `Saved. ${result.by_hand ? result.reason : ""}`;
  };
  return {
    undo: () => editor.stepHistory(-1),
    redo: () => editor.stepHistory(1),
    save: () => whileSaying("Comparing and saving…", save),
    snap: () => whileSaying("Looking for the best fit nearby…", snap),
    "flip-across": () => editor.transform([-1, 0, 0, 1]),
    "flip-over": () => editor.transform([1, 0, 0, -1]),
    turn: () => editor.transform([0, -1, 1, 0]),
    pivot: () => editor.togglePivot(),
    "free-all": () => editor.lay({ ...editor.layout, pivots: [] }),
    "move-here": () => editor.lay({ ...editor.layout, storey: editor.storey }),
    automatic: () => editor.lay(null),
    "add-note": () => {
      editor.addNote();
      focusLastNote();
    },
    "show-plan": () => stage.showPlan(),
    "show-capture": () => stage.showCapture(),
    "enlarge-frame": () => byId("frame-card").classList.toggle("large"),
  };
}

/** @param {Editor} editor */
function drawControls({ history, layout, mark, storey, isSaved, part }) {
  byId("undo").toggleAttribute("disabled", !history.canUndo);
  byId("redo").toggleAttribute("disabled", !history.canRedo);
  byId("free-all").toggleAttribute("disabled", layout.pivots.length === 0);
  byId("pivot").setAttribute("aria-pressed", `${layout.pivots.includes(mark)}`);
  byId("move-here").hidden = layout.storey === storey;
  byId("unsaved").hidden = isSaved;
  const thing = part.bends ? "path" : "capture";
  byId("hint").textContent = [
    `Drag a point of the ${thing} to where it belongs. It then stays, as a pivot.`,
    `Drag a second point to turn ${part.stretches ? "and scale " : ""}the ${thing} about the pivot.`,
    part.bends ? "Drag further points to bend the path between its pivots." : "Snap, or save.",
  ][Math.min(layout.pivots.length, 2)];
}

async function open() {
  /** @type {[import("./api.js").Scene, Result]} */
  const [scene, result] = await Promise.all([ask("/api/scene"), ask("/files/result.json")]);
  for (const id of ["workspace", "actions"]) byId(id).hidden = false;
  document.title = `${scene.capture} on ${scene.plan}`;
  const particulars = [
    ["Plan", scene.plan],
    ["Capture", scene.capture],
  ];
  showHead(particulars, []);
  byId("folder").textContent = scene.folder;
  byId("report").setAttribute("href", fileUrl("report.html"));

  const editor = new Editor(
    scene,
    (result.revision ?? 0) === scene.revision && scene.doubts.length === 0,
  );
  const stage = new Stage(editor);
  const views = [
    stage,
    new Rivals(editor, () => stage.showCapture()),
    new Timeline(editor),
    new RouteTool(editor, stage.view.viewport),
  ];
  const frames = new FrameView(scene);
  editor.addEventListener("saved", () => frames.reload());
  const draw = () => {
    for (const view of views) view.draw();
    frames.show(editor.moment);
    drawNotes(editor);
    drawControls(editor);
    if (!isBusy) say("");
  };
  editor.addEventListener("change", draw);
  for (const [id, command] of Object.entries(commands(editor, stage)))
    byId(id).addEventListener("click", command);
  listenToPointers(editor, stage.view.viewport);
  listenToKeys(editor, stage.view.viewport);
  addEventListener("beforeunload", (event) => editor.isSaved || event.preventDefault());
  await showResult(result, scene.doubts, stage);
  draw();
  stage.showCapture();
}

// A file that misses its box must not make the browser leave the page.
for (const name of ["dragover", "drop"]) addEventListener(name, (event) => event.preventDefault());
try {
  /** @type {import("./api.js").State} */
  const { phase } = await ask("/api/state");
  if (phase !== "open") await start(phase === "working");
  await open();
} catch (error) {
  showWarnings([/** @type {Error} */ (error).message]);
}
