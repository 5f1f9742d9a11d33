// The plan that can be panned and zoomed, with its layers, pins, scale bar and read-out.
import { byId, svg } from "./dom.js";
import { image, roundLength } from "./shapes.js";
import { Viewport } from "./viewport.js";

/**
 * @typedef {import("./viewport.js").Point} Point
 * @typedef {{picture: import("./shapes.js").Picture, path: Point[][]}} Overlay
 */

export class PlanView {
  viewport = new Viewport(byId("view"), () => this.#redraw());
  /** @type {[Point, SVGElement][]} */
  #pins = [];
  #metric;

  /**
   * @param {Point} origin
   * @param {boolean} metric
   */
  constructor(origin, metric) {
    this.origin = origin;
    this.#metric = metric;
    byId("zoom-in").addEventListener("click", () => this.viewport.zoomBy(1.5));
    byId("zoom-out").addEventListener("click", () => this.viewport.zoomBy(1 / 1.5));
    byId("view").addEventListener("pointermove", (event) => {
      byId("pointer").textContent = this.coordinates(this.viewport.pointAt(event), 2);
    });
    for (const box of document.querySelectorAll("input")) {
      if (!box.dataset.layer) continue;
      box.addEventListener("change", () => this.showLayer(box.dataset.layer ?? "", box.checked));
    }
  }

  /**
   * @param {Point} point As drawn.
   * @param {number} decimals
   * @returns {string} In the plan's frame.
   */
  coordinates([x, y], decimals) {
    return `${(this.origin[0] + x).toFixed(decimals)}, ${(this.origin[1] + y).toFixed(decimals)}`;
  }

  /**
   * @param {string} id
   * @param {boolean} shown
   */
  showLayer(id, shown) {
    byId(id).toggleAttribute("hidden", !shown);
    const box = document.querySelector(`[data-layer="${id}"]`);
    /** @type {HTMLInputElement} */ (box).checked = shown;
  }

  /** @param {Overlay} overlay */
  showOverlay({ picture, path }) {
    byId("seen-layer").replaceChildren(image(picture));
    byId("path-legend").hidden = path.length === 0;
    byId("path-layer").replaceChildren();
    if (path.length === 0) return;
    const start = svg("path", { class: "start", d: `M${path[0][0]}h0` }, svg("title", {}, "Start"));
    byId("path-layer").append(
      ...path.map((line) => svg("polyline", { points: line.join(" ") })),
      start,
    );
  }

  /** @param {[Point, SVGElement][]} pins The last is on top. */
  showPins(pins) {
    this.#pins = pins;
    byId("pins").replaceChildren(...pins.map(([, shape]) => shape));
    this.#redraw();
  }

  #redraw() {
    const { zoom, transform } = this.viewport;
    byId("world").setAttribute("transform", transform);
    byId("view").classList.toggle("close", zoom > 60);
    const places = this.#pins.map(([point]) => this.viewport.toScreen(point));
    this.#pins.forEach(([, shape], i) =>
      shape.setAttribute("transform", `translate(${places[i]})`),
    );
    const metres = roundLength(140 / zoom);
    byId("scale-bar").style.width = `${metres * zoom}px`;
    byId("scale-bar").textContent = `${this.#metric ? "" : "about "}${metres} m`;
  }
}
