// The time slider, over the selected part of the path.
import { byId } from "../dom.js";

/** @param {number} seconds */
export const clock = (seconds) =>
  `${Math.floor(seconds / 60)}:${`${Math.floor(seconds % 60)}`.padStart(2, "0")}`;

/**
 * @param {import("./api.js").Scene} scene
 * @param {number} moment
 * @returns {string} Counted from the start of the capture.
 */
export const elapsed = ({ parts }, moment) =>
  clock(Math.max(moment - Math.min(...parts.map(({ times }) => times[0])), 0));

export class Timeline {
  #editor;
  #slider = /** @type {HTMLInputElement} */ (byId("time"));

  /** @param {import("./editor.js").Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    byId("timeline").hidden = editor.moment === null;
    this.#slider.addEventListener("input", () => {
      editor.selectMoment(editor.part.times[0] + this.#slider.valueAsNumber);
    });
  }

  draw() {
    const { moment, part, scene } = this.#editor;
    if (moment === null) return;
    this.#slider.max = `${part.times[part.times.length - 1] - part.times[0]}`;
    this.#slider.valueAsNumber = moment - part.times[0];
    this.#slider.setAttribute("aria-valuetext", elapsed(scene, moment));
    byId("clock").textContent = elapsed(scene, moment);
    byId("stamp").textContent = `time ${moment.toFixed(2)}`;
  }
}
