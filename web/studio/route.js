// Click-to-route: each click on the plan adds a stop, and the server finds the way for a robot.
import { byId, svg } from "../dom.js";
import { about } from "../shapes.js";
import { ask } from "./api.js";

/**
 * @typedef {import("./api.js").Point} Point
 * @typedef {{reason: string, length_m: number | null, waypoints: Point[]}} Trip In the plan's frame.
 */

export class RouteTool {
  /** @type {Point[]} */
  #stops = [];
  #storey;
  #editor;
  /** Clicks are dealt with in turn, since each adds to what the last one left. */
  #queue = Promise.resolve();

  /**
   * @param {import("./editor.js").Editor} editor
   * @param {import("../viewport.js").Viewport} viewport
   */
  constructor(editor, viewport) {
    this.#editor = editor;
    this.#storey = editor.storey;
    const view = byId("view");
    let pressed = [0, 0];
    view.addEventListener("pointerdown", ({ x, y }) => (pressed = [x, y]));
    view.addEventListener("click", (event) => {
      const isPan = Math.hypot(event.x - pressed[0], event.y - pressed[1]) > 5;
      const point = viewport.pointAt(event);
      if (view.classList.contains("routing") && !isPan) this.#change((stops) => [...stops, point]);
    });
    byId("route").addEventListener("click", () => {
      const isOn = view.classList.toggle("routing");
      byId("route").setAttribute("aria-pressed", `${isOn}`);
      [byId("route-tools").hidden, byId("hint").hidden] = [!isOn, isOn];
      this.#change(() => []);
    });
    byId("route-back").addEventListener("click", () => this.#change((stops) => stops.slice(0, -1)));
    byId("radius").addEventListener("change", () => this.#change((stops) => stops));
  }

  draw() {
    if (this.#storey === this.#editor.storey) return;
    this.#storey = this.#editor.storey;
    this.#change(() => []);
  }

  /** @param {(stops: Point[]) => Point[]} change */
  #change(change) {
    this.#queue = this.#queue.then(() => this.#plan(change(this.#stops)));
  }

  /** @param {Point[]} stops A new one that cannot be reached is dropped. */
  async #plan(stops) {
    const radius = /** @type {HTMLInputElement} */ (byId("radius")).valueAsNumber || 0;
    /** @type {Trip} */
    let trip = { reason: "", length_m: null, waypoints: [] };
    if (stops.length > 0) {
      trip = await ask("/api/route", { storey: this.#storey, stops, radius }).catch((error) => ({
        ...trip,
        reason: error.message,
      }));
    }
    const next = ["Click where the robot starts.", "Click where it goes."][stops.length];
    byId("route-hint").textContent =
      trip.reason || (next ?? `${trip.length_m?.toFixed(1)} m. Click to go further.`);
    if (trip.reason && stops.length > this.#stops.length) return;
    this.#stops = stops;
    const points = trip.waypoints.map((point) => about(point, this.#editor.scene.origin));
    byId("route-layer").replaceChildren(
      svg("polyline", { class: "route", points: points.join(" ") }),
      ...stops.map((stop) => svg("path", { class: "stop", d: `M${stop}h0` })),
    );
    byId("route-file").hidden = points.length < 2;
    byId("route-file").setAttribute(
      "href",
      `data:text/csv,${encodeURIComponent(`x,y\n${trip.waypoints.join("\n")}\n`)}`,
    );
  }
}
