// Mouse, pen and finger on the plan. What they do not take hold of, the viewport pans.
import { byId } from "../dom.js";
import { about } from "../shapes.js";
import { distance } from "./bend.js";

/**
 * @typedef {import("./api.js").Point} Point
 * @typedef {import("./editor.js").Editor} Editor
 * @typedef {(by: Point, act: unknown) => void} Grip Moves what is held, by metres from the start.
 */

/** Pixels from a note's place up to the middle of its flag. */
const FLAG_HEIGHT = 24;

/**
 * @param {Point[]} points
 * @param {Point} target
 * @param {number} reach
 * @returns {number} The index of the nearest within reach, or -1.
 */
function nearest(points, target, reach) {
  let best = -1;
  points.forEach((point, i) => {
    if (distance(point, target) < reach) [best, reach] = [i, distance(point, target)];
  });
  return best;
}

/**
 * @param {Editor} editor
 * @param {Point} spot
 * @param {number} reach Metres.
 * @returns {number} Pivots and the cursor come before the rest of the path, which may cross them.
 */
function markAt({ layout, mark, storey }, spot, reach) {
  if (layout.storey !== storey) return -1;
  const handles = [...layout.pivots, mark];
  const handle = nearest(
    handles.map((each) => layout.points[each]),
    spot,
    reach,
  );
  return handles[handle] ?? nearest(layout.points, spot, reach);
}

/**
 * Selects what is at the spot.
 * @param {Editor} editor
 * @param {Point} spot
 * @param {number} pixel Its metres.
 * @param {number} reach
 * @returns {Grip | null}
 */
function takeHold(editor, spot, pixel, reach) {
  const { origin, storeys, parts } = editor.scene;
  const notes = editor.notes.filter((note) => note.storey === storeys[editor.storey].name);
  const flags = notes.map(({ x, y }) => about([x, y + FLAG_HEIGHT * pixel], origin));
  const note = notes[nearest(flags, spot, Math.min(reach, 16 * pixel))];
  if (note) {
    if (note.moment !== null) editor.selectMoment(note.moment);
    return ([x, y], act) =>
      editor.changeNote(note.id, { ...note, x: note.x + x, y: note.y + y, on_path: false }, act);
  }
  const mark = markAt(editor, spot, reach);
  if (mark >= 0) {
    editor.selectMark(mark);
    const start = editor.layout;
    return (by, act) => editor.drag(start, by, act);
  }
  const other = parts.findIndex((_, i) => {
    const { storey, points } = editor.layoutOf(i);
    return storey === editor.storey && nearest(points, spot, reach) >= 0;
  });
  if (other < 0) return null;
  editor.selectPart(other);
  return takeHold(editor, spot, pixel, reach);
}

/**
 * @param {Editor} editor
 * @param {import("../viewport.js").Viewport} viewport
 */
export function listenToPointers(editor, viewport) {
  const view = byId("view");
  /** @type {{pointer: number, start: Point, grip: Grip, moved: boolean} | null} */
  let hold = null;
  /** @param {MouseEvent} event */
  const reachOf = (event) =>
    ("pointerType" in event && event.pointerType === "touch" ? 22 : 12) / viewport.zoom;
  const release = () => ([hold, viewport.held] = [null, false]);
  const abandon = () => {
    if (hold) editor.cancel(hold);
    release();
  };

  view.addEventListener("pointerdown", (event) => {
    if (!event.isPrimary) return abandon(); // A second finger means to zoom.
    if (view.classList.contains("routing")) return;
    const start = viewport.pointAt(event);
    const grip = event.button === 0 && takeHold(editor, start, 1 / viewport.zoom, reachOf(event));
    if (!grip) return;
    [hold, viewport.held] = [{ pointer: event.pointerId, start, grip, moved: false }, true];
    view.setPointerCapture(event.pointerId);
  });
  view.addEventListener("pointermove", (event) => {
    const spot = viewport.pointAt(event);
    if (hold?.pointer !== event.pointerId) {
      view.classList.toggle("can-drag", markAt(editor, spot, reachOf(event)) >= 0);
      return;
    }
    hold.moved ||= distance(spot, hold.start) > reachOf(event) / 3;
    if (hold.moved) hold.grip([spot[0] - hold.start[0], spot[1] - hold.start[1]], hold);
  });
  view.addEventListener("pointerup", release);
  view.addEventListener("pointercancel", abandon);
  view.addEventListener("dblclick", (event) => {
    if (view.classList.contains("routing")) return;
    if (markAt(editor, viewport.pointAt(event), reachOf(event)) >= 0) editor.togglePivot();
  });
  addEventListener("keydown", (event) => event.key === "Escape" && abandon());
}
