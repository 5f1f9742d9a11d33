// What is being edited and what is selected. Views listen for "change", and draw it.
import { ask } from "./api.js";
import { dragged, transformed } from "./bend.js";
import { History } from "./history.js";

/**
 * @typedef {import("./api.js").Point} Point
 * @typedef {import("./api.js").Layout} Layout
 * @typedef {import("./api.js").Note} Note
 * @typedef {{byHand: (Layout | null)[], notes: Note[]}} Draft Null leaves a part to the survey.
 */

/**
 * @param {number[]} times In ascending order.
 * @param {number} time
 * @returns {[number, number, number]} The indices on either side, and the share of the way.
 */
export function between(times, time) {
  const found = times.findIndex((each) => each >= time);
  const later = found < 0 ? times.length - 1 : found;
  const earlier = Math.max(later - 1, 0);
  return [
    earlier,
    later,
    Math.min((time - times[earlier]) / (times[later] - times[earlier] || Infinity), 1),
  ];
}

export class Editor extends EventTarget {
  partIndex = 0;
  /** The index of the point that the keys move. */
  mark = 0;
  /** @type {number | null} Of the capture's clock. */
  moment = null;
  /** The one that is shown. */
  storey = 0;
  /** @type {Draft | null} What the result folder agrees with. */
  #saved;
  #revision;
  /** @type {WeakSet<Point[]>} Those of layouts that differ from the survey's only in pivots. */
  #unmoved = new WeakSet();

  /**
   * @param {import("./api.js").Scene} scene
   * @param {boolean} isSaved
   */
  constructor(scene, isSaved) {
    super();
    this.scene = scene;
    /** @type {History<Draft>} */
    this.history = new History({
      byHand: scene.parts.map((part) => part.by_hand),
      notes: scene.notes,
    });
    this.#saved = isSaved ? this.draft : null;
    this.#revision = scene.revision;
    this.selectPart(0);
  }

  get draft() {
    return this.history.now;
  }
  get isSaved() {
    return this.draft === this.#saved;
  }
  get part() {
    return this.scene.parts[this.partIndex];
  }
  get layout() {
    return this.layoutOf(this.partIndex);
  }
  /** Where the selected moment is, or the selected point of a surface. */
  get cursor() {
    return this.moment !== null && this.mark < this.part.times.length
      ? this.#pointAt(this.partIndex, this.moment)
      : this.layout.points[this.mark];
  }

  /** @param {number} index */
  layoutOf(index) {
    const { rivals, adrift } = this.scene.parts[index];
    return this.draft.byHand[index] ?? adrift ?? rivals[0].layout;
  }

  /** @param {number} index */
  selectPart(index) {
    this.partIndex = index;
    this.storey = this.layout.storey;
    this.selectMark(0);
  }

  /** @param {number} mark */
  selectMark(mark) {
    this.mark = Math.min(Math.max(mark, 0), this.layout.points.length - 1);
    this.moment = this.part.times[this.mark] ?? this.moment;
    this.#tell();
  }

  /** @param {number} moment */
  selectMoment(moment) {
    const part = this.#partAt(moment, this.partIndex);
    if (part !== this.partIndex) this.selectPart(part);
    const [earlier, later, share] = between(this.part.times, moment);
    [this.moment, this.mark] = [moment, share < 0.5 ? earlier : later];
    this.#tell();
  }

  /** @param {number} storey */
  showStorey(storey) {
    this.storey = storey;
    this.#tell();
  }

  /**
   * @param {Layout | null} layout
   * @param {unknown} [act]
   */
  lay(layout, act) {
    const byHand = this.draft.byHand.map((each, i) => (i === this.partIndex ? layout : each));
    this.history.push({ ...this.draft, byHand }, act);
    this.showStorey(this.layout.storey);
  }

  /**
   * @param {Layout} start As it was when the act began.
   * @param {Point} by Metres from there.
   * @param {unknown} act
   */
  drag(start, by, act) {
    const [x, y] = start.points[this.mark];
    const layout = dragged(start, this.part, this.mark, [x + by[0], y + by[1]]);
    if (layout) this.lay(layout, act);
  }

  /** @param {[number, number, number, number]} matrix */
  transform(matrix) {
    this.lay(transformed(this.layout, matrix));
  }

  togglePivot() {
    const others = this.layout.pivots.filter((pivot) => pivot !== this.mark);
    const wasPivot = others.length < this.layout.pivots.length;
    let { points } = this.layout;
    if (!this.draft.byHand[this.partIndex]) this.#unmoved.add((points = [...points]));
    this.lay({ ...this.layout, points, pivots: wasPivot ? others : [...others, this.mark] });
  }

  /** @param {1 | -1} way */
  stepHistory(way) {
    const before = this.draft;
    this.history.step(way);
    const changed = this.draft.byHand.findIndex((layout, i) => layout !== before.byHand[i]);
    if (changed >= 0 && changed !== this.partIndex) this.selectPart(changed);
    this.showStorey(changed >= 0 ? this.layout.storey : this.storey);
  }

  /** @param {unknown} act */
  cancel(act) {
    this.history.cancel(act);
    this.#tell();
  }

  /** At the cursor, or on another storey than the capture's, in the middle of that. */
  addNote() {
    const { origin, storeys } = this.scene;
    const isHere = this.storey === this.layout.storey;
    const { name, bounds } = storeys[this.storey];
    const [x, y] = [0, 1].map(
      (i) => origin[i] + (isHere ? this.cursor[i] : (bounds.min[i] + bounds.max[i]) / 2),
    );
    const id = [...crypto.getRandomValues(new Uint32Array(3))]
      .map((part) => part.toString(16))
      .join("");
    const written = `${new Date().toISOString().slice(0, 19)}Z`;
    const on_path = isHere && this.mark < this.part.times.length;
    const note = { id, text: "", written, moment: this.moment, storey: name, x, y, on_path };
    this.history.push({ ...this.draft, notes: [...this.draft.notes, note] }, id);
    this.#tell();
  }

  /**
   * @param {string} id
   * @param {Partial<Note> | null} changes Null removes it.
   * @param {unknown} [act]
   */
  changeNote(id, changes, act) {
    const notes = this.draft.notes.flatMap((note) =>
      note.id !== id ? [note] : changes ? [{ ...note, ...changes }] : [],
    );
    this.history.push({ ...this.draft, notes }, act);
    this.#tell();
  }

  /** The notes where they now lie: those on the path have moved with it. */
  get notes() {
    const { origin, storeys } = this.scene;
    return this.draft.notes.map((note) => {
      if (!note.on_path || note.moment === null) return note;
      const part = this.#partAt(note.moment, 0);
      const [x, y] = this.#pointAt(part, note.moment);
      return {
        ...note,
        storey: storeys[this.layoutOf(part).storey].name,
        x: origin[0] + x,
        y: origin[1] + y,
      };
    });
  }

  /** @returns {Promise<Layout | null>} What it was before, unless it was moved meanwhile. */
  async snap() {
    const { partIndex, layout } = this;
    const snapped = await ask("/api/snap", { part: partIndex, layout });
    if (this.layout !== layout) return null;
    this.lay(snapped);
    return layout;
  }

  async save() {
    const { draft, notes } = this;
    this.history.endAct();
    const parts = draft.byHand.map((each) =>
      each && this.#unmoved.has(each.points) ? null : each,
    );
    const answer = await ask("/api/save", { revision: this.#revision, parts, notes });
    this.#revision = answer.revision;
    /** @type {Draft} A capture that cannot bend has settled on the walls. */
    const settled = {
      ...draft,
      byHand: draft.byHand.map((layout, i) =>
        this.scene.parts[i].bends ? layout : answer.parts[i],
      ),
    };
    if (this.draft === draft) this.history.amend(settled);
    this.#saved = settled;
    this.dispatchEvent(new Event("saved"));
    this.#tell();
  }

  /**
   * @param {number} moment
   * @param {number} preferred
   */
  #partAt(moment, preferred) {
    /** @param {import("./api.js").Part} part */
    const covers = ({ times }) =>
      times[0] - 1e-3 <= moment && moment <= times[times.length - 1] + 1e-3;
    const found = this.scene.parts.findIndex(covers);
    return found < 0 || covers(this.scene.parts[preferred]) ? preferred : found;
  }

  /**
   * @param {number} part
   * @param {number} moment
   * @returns {Point}
   */
  #pointAt(part, moment) {
    const { points } = this.layoutOf(part);
    const [earlier, later, share] = between(this.scene.parts[part].times, moment);
    const [[x, y], to] = [points[earlier], points[later]];
    return [x + share * (to[0] - x), y + share * (to[1] - y)];
  }

  #tell() {
    this.dispatchEvent(new Event("change"));
  }
}
