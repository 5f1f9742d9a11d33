// The picture of the selected moment. One that is twice as wide as high can be looked around in.
import { byId } from "../dom.js";
import { fileUrl } from "./api.js";
import { between } from "./editor.js";

/** @typedef {{yaw: number, pitch: number, width: number}} Gaze In radians. */

const WIDEST_PANORAMA = 4096; // Pixels.

/**
 * @param {HTMLImageElement} picture
 * @returns {ImageData}
 */
function pixelsOf(picture) {
  const canvas = document.createElement("canvas");
  canvas.width = Math.min(picture.width, WIDEST_PANORAMA);
  canvas.height = canvas.width / 2;
  const context = /** @type {CanvasRenderingContext2D} */ (
    canvas.getContext("2d", { willReadFrequently: true })
  );
  context.drawImage(picture, 0, 0, canvas.width, canvas.height);
  return context.getImageData(0, 0, canvas.width, canvas.height);
}

/**
 * Fills `view` with what a plain camera sees of an equirectangular picture.
 * @param {ImageData} panorama
 * @param {Gaze} gaze
 * @param {ImageData} view
 */
function project(panorama, { yaw, pitch, width }, view) {
  const [from, to] = [panorama, view].map(({ data }) => new Uint32Array(data.buffer));
  const focal = view.width / 2 / Math.tan(width / 2);
  const perRadian = panorama.height / Math.PI;
  for (let row = 0; row < view.height; ++row) {
    const rise = view.height / 2 - row - 0.5;
    const ahead = focal * Math.cos(pitch) - rise * Math.sin(pitch);
    const up = focal * Math.sin(pitch) + rise * Math.cos(pitch);
    for (let column = 0; column < view.width; ++column) {
      const right = column + 0.5 - view.width / 2;
      const x = (perRadian * (yaw + Math.atan2(right, ahead) + 5 * Math.PI)) | 0;
      const y = (perRadian * Math.atan2(Math.sqrt(right * right + ahead * ahead), up)) | 0;
      to[row * view.width + column] = from[y * panorama.width + (x % panorama.width)];
    }
  }
}

export class FrameView {
  #canvas = /** @type {HTMLCanvasElement} */ (byId("frame"));
  #context = /** @type {CanvasRenderingContext2D} */ (this.#canvas.getContext("2d"));
  #frames;
  #times;
  /** @type {Gaze} */
  #gaze = { yaw: 0, pitch: 0, width: Math.PI / 2 };
  /** @type {ImageData | null} */
  #panorama = null;
  /** @type {string | null} */
  #wanted = null;
  #isLoading = false;

  /** @param {import("./api.js").Frame[]} frames */
  constructor(frames) {
    this.#frames = frames;
    this.#times = frames.map(({ time }) => time);
    const canvas = this.#canvas;
    /** @type {PointerEvent | null} */
    let last = null;
    canvas.addEventListener("pointerdown", (event) =>
      canvas.setPointerCapture((last = event).pointerId),
    );
    canvas.addEventListener("pointermove", (event) => {
      if (!last || !canvas.hasPointerCapture(event.pointerId) || !event.isPrimary) return;
      const perPixel = this.#gaze.width / canvas.clientWidth;
      this.#look(
        (last.clientX - event.clientX) * perPixel,
        (event.clientY - last.clientY) * perPixel,
      );
      last = event;
    });
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#look(0, 0, Math.exp(event.deltaY / 600));
    });
    canvas.addEventListener("keydown", (event) => {
      const step = {
        ArrowLeft: [-0.2, 0, 1],
        ArrowRight: [0.2, 0, 1],
        ArrowUp: [0, 0.2, 1],
        ArrowDown: [0, -0.2, 1],
        "+": [0, 0, 0.8],
        "-": [0, 0, 1.25],
      }[event.key];
      if (!step) return;
      event.preventDefault();
      this.#look(step[0], step[1], step[2]);
    });
  }

  /** @param {number | null} moment */
  show(moment) {
    const frame = moment === null ? null : this.#frameAt(moment);
    byId("frame-card").hidden = !frame;
    if (!frame || frame.file === this.#wanted) return;
    this.#wanted = frame.file;
    if (!this.#isLoading) this.#load(frame.file);
  }

  /** @param {number} moment */
  #frameAt(moment) {
    const times = this.#times;
    if (times.length === 0) return null;
    const [earlier, later, share] = between(times, moment);
    const frame = this.#frames[share < 0.5 ? earlier : later];
    const usual = (times[times.length - 1] - times[0]) / times.length;
    return Math.abs(frame.time - moment) <= Math.max(2, usual) ? frame : null;
  }

  /** @param {string} file One at a time, so that scrubbing skips those that it has passed. */
  async #load(file) {
    this.#isLoading = true;
    const picture = new Image();
    picture.src = fileUrl(file);
    const isWhole = await picture.decode().then(
      () => true,
      () => false,
    );
    const [canvas, isPanorama] = [this.#canvas, isWhole && picture.width === 2 * picture.height];
    this.#panorama = isPanorama ? pixelsOf(picture) : null;
    canvas.width = isPanorama || !isWhole ? 640 : Math.min(picture.width, 1600);
    canvas.height = isPanorama || !isWhole ? 420 : (canvas.width * picture.height) / picture.width;
    if (isWhole && !isPanorama) this.#context.drawImage(picture, 0, 0, canvas.width, canvas.height);
    this.#look(0, 0);
    byId("frame-hint").textContent = isPanorama
      ? "Drag to look around"
      : isWhole
        ? ""
        : "This picture is damaged";
    this.#isLoading = false;
    if (this.#wanted !== null && this.#wanted !== file) this.#load(this.#wanted);
  }

  /**
   * @param {number} right
   * @param {number} up
   * @param {number} widening
   */
  #look(right, up, widening = 1) {
    if (!this.#panorama) return;
    const { yaw, pitch, width } = this.#gaze;
    this.#gaze = {
      yaw: (yaw + right) % (2 * Math.PI),
      pitch: Math.min(Math.max(pitch + up, -1.5), 1.5),
      width: Math.min(Math.max(width * widening, 0.4), 2.1),
    };
    const view = new ImageData(this.#canvas.width, this.#canvas.height);
    project(this.#panorama, this.#gaze, view);
    this.#context.putImageData(view, 0, 0);
  }
}
