// The picture of the selected moment, and the model's view from the same spot. One that is twice
// as wide as high can be looked around in.
import { byId } from "../dom.js";
import { fileUrl, modelViewUrl } from "./api.js";
import { between } from "./editor.js";

/** @typedef {{yaw: number, pitch: number, width: number}} Gaze In radians. */
/** @typedef {import("./api.js").Frame} Frame */

const WIDEST_PANORAMA = 4096; // Pixels.

/**
 * @param {string} url
 * @returns {Promise<HTMLImageElement | null>}
 */
function load(url) {
  const picture = new Image();
  picture.src = url;
  return picture.decode().then(
    () => picture,
    () => null,
  );
}

/**
 * Each layer darkens those before it, so that the model's edges show on a picture.
 * @param {HTMLImageElement[]} layers
 * @param {HTMLCanvasElement} canvas
 * @param {number} widest
 */
function compose(layers, canvas, widest) {
  canvas.width = Math.min(layers[0].width, widest);
  canvas.height = (canvas.width * layers[0].height) / layers[0].width;
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  for (const layer of layers) {
    context.drawImage(layer, 0, 0, canvas.width, canvas.height);
    context.globalCompositeOperation = "multiply";
  }
  return context;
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

class Pane {
  /** @type {ImageData | null} */
  panorama = null;

  /** @param {string} id */
  constructor(id) {
    this.canvas = /** @type {HTMLCanvasElement} */ (byId(id));
  }

  /** @param {HTMLImageElement[]} layers With none, it is blank. */
  show(layers) {
    this.panorama = null;
    if (layers.length > 0 && layers[0].width !== 2 * layers[0].height) {
      compose(layers, this.canvas, 1600);
      return;
    }
    [this.canvas.width, this.canvas.height] = [640, 420];
    if (layers.length === 0) return;
    const whole = document.createElement("canvas");
    const context = compose(layers, whole, WIDEST_PANORAMA);
    this.panorama = context.getImageData(0, 0, whole.width, whole.height);
  }

  /** @param {Gaze} gaze */
  look(gaze) {
    if (!this.panorama) return;
    const view = new ImageData(this.canvas.width, this.canvas.height);
    project(this.panorama, gaze, view);
    this.canvas.getContext("2d")?.putImageData(view, 0, 0);
  }
}

export class FrameView {
  #panes = [new Pane("frame"), new Pane("model-view")];
  #choice = /** @type {HTMLSelectElement} */ (byId("comparison"));
  #frames;
  #times;
  /** @type {Gaze} */
  #gaze = { yaw: 0, pitch: 0, width: Math.PI / 2 };
  /** @type {Frame | null} */
  #wanted = null;
  #isLoading = false;
  #isStale = false;

  /** @param {import("./api.js").Scene} scene */
  constructor({ frames, has_model_views }) {
    this.#frames = frames;
    this.#times = frames.map(({ time }) => time);
    this.#choice.hidden = !has_model_views;
    this.#choice.addEventListener("change", () => this.reload());
    for (const { canvas } of this.#panes) this.#steerBy(canvas);
  }

  /** @param {HTMLCanvasElement} canvas */
  #steerBy(canvas) {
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
    if (!frame || frame === this.#wanted) return;
    this.#wanted = frame;
    this.reload();
  }

  /** One at a time, so that scrubbing skips those that it has passed. */
  async reload() {
    this.#isStale = true;
    if (this.#isLoading) return;
    this.#isLoading = true;
    byId("frame-card").ariaBusy = "true";
    while (this.#isStale && this.#wanted) {
      this.#isStale = false;
      await this.#draw(this.#wanted, this.#choice.value);
    }
    this.#isLoading = false;
    byId("frame-card").ariaBusy = "false";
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

  /**
   * @param {Frame} frame
   * @param {string} comparison
   */
  async #draw(frame, comparison) {
    const [picture, model] = await Promise.all([
      load(fileUrl(frame.file)),
      comparison === "none" ? null : load(modelViewUrl(frame.time)),
    ]);
    const [first, second] = this.#panes;
    first.show(picture ? [picture, ...(model && comparison === "over" ? [model] : [])] : []);
    second.canvas.hidden = !model || comparison !== "beside";
    second.show(model && comparison === "beside" ? [model] : []);
    byId("frame-card").classList.toggle("double", !second.canvas.hidden);
    this.#look(0, 0);
    let hint = first.panorama ? "Drag to look around" : "";
    if (!model && comparison !== "none") hint = "This frame has no place on the plan";
    byId("frame-hint").textContent = picture ? hint : "This picture is damaged";
  }

  /**
   * @param {number} right
   * @param {number} up
   * @param {number} widening
   */
  #look(right, up, widening = 1) {
    if (!this.#panes[0].panorama) return;
    const { yaw, pitch, width } = this.#gaze;
    this.#gaze = {
      yaw: (yaw + right) % (2 * Math.PI),
      pitch: Math.min(Math.max(pitch + up, -1.5), 1.5),
      width: Math.min(Math.max(width * widening, 0.4), 2.1),
    };
    for (const pane of this.#panes) pane.look(this.#gaze);
  }
}
