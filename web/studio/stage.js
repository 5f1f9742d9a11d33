// Draws the storey, with the capture, its pivots and the notes on it.
import { isFlagged, shapeOf } from "../deviations.js";
import { button, byId, press, svg } from "../dom.js";
import { goToLabel, LabelList } from "../labels.js";
import { PlanView } from "../plan_view.js";
import { about, boundsOf, pin, storeyShapes } from "../shapes.js";
import { fileUrl } from "./api.js";

/**
 * @typedef {import("./api.js").Point} Point
 * @typedef {import("./api.js").Layout} Layout
 */

/**
 * @param {import("./api.js").Part} part
 * @param {Layout} layout
 * @param {number} step Only one mark in so many is drawn.
 * @returns {SVGElement[]}
 */
export function captureShapes({ times }, { points }, step) {
  let [path, dots] = ["", ""];
  for (let i = 0; i < points.length; i += step) {
    const pair = `${Math.round(1e3 * points[i][0]) / 1e3},${Math.round(1e3 * points[i][1]) / 1e3}`;
    if (i < times.length) path += `${i === 0 ? "M" : " "}${pair}`;
    else dots += `M${pair}h0`;
  }
  return [svg("path", { class: "dots", d: dots }), svg("path", { class: "trail", d: path })];
}

export class Stage {
  #editor;
  /** @type {import("../deviations.js").Inspected[]} */
  #inspected = [];
  /** @type {unknown[]} What the layers were last drawn from. */
  #drawn = [];
  /** @type {LabelList | null} */
  #labels = null;

  /** @param {import("./editor.js").Editor} editor */
  constructor(editor) {
    const { origin, metric, storeys } = editor.scene;
    this.#editor = editor;
    this.view = new PlanView(origin, metric);
    storeys.forEach((storey, i) => {
      const choice = button(storey?.name ?? "", () => editor.showStorey(i));
      choice.hidden = !storey || storeys.filter(Boolean).length === 1;
      byId("storeys").append(choice);
      if (!storey) return;
      byId("storey-shapes").append(
        svg("g", { id: `storey-${i}` }, ...storeyShapes(storey, origin)),
      );
    });
  }

  showPlan() {
    this.view.viewport.show(this.#editor.scene.storeys[this.#editor.storey].bounds);
  }

  showCapture() {
    this.#editor.showStorey(this.#editor.layout.storey);
    this.view.viewport.show(boundsOf(this.#editor.layout.points, 1.5));
  }

  /** @param {import("../deviations.js").Inspected[]} inspected Those of the saved result. */
  showDeviations(inspected) {
    this.#inspected = inspected;
    this.draw();
  }

  /** @param {import("../labels.js").Inventory | null} inventory That of the saved result. */
  showLabels(inventory) {
    const editor = this.#editor;
    byId("labels-section").hidden = !inventory;
    for (const label of inventory?.labels ?? []) label.crop = fileUrl(label.crop);
    /** @param {import("../labels.js").Row} [row] */
    const show = (row) => {
      if (typeof row?.first_s === "number")
        editor.selectMoment((row.first_s + (row.last_s ?? 0)) / 2);
      if (row?.storey) {
        editor.showStorey(editor.scene.storeys.findIndex((each) => each?.name === row.storey));
        goToLabel(this.view, row);
      }
      this.#drawLabels();
    };
    this.#labels = inventory && new LabelList(byId("labels"), inventory, show);
    this.#drawLabels();
  }

  #drawLabels() {
    const { scene, storey, isSaved } = this.#editor;
    this.#labels?.draw(isSaved ? scene.storeys[storey].name : undefined, scene.origin);
  }

  draw() {
    const { storey, partIndex, draft, isSaved } = this.#editor;
    const sources = [storey, partIndex, draft.byHand, isSaved, this.#inspected];
    if (storey !== this.#drawn[0])
      byId("plan-layer").replaceChildren(svg("use", { href: `#storey-${storey}` }));
    if (sources.some((source, i) => source !== this.#drawn[i])) this.#drawCapture();
    this.#drawn = sources;
    press(byId("storeys"), storey);
    this.view.showPins(this.#pins());
  }

  #drawCapture() {
    const editor = this.#editor;
    const { parts, storeys, origin } = editor.scene;
    const layers = parts.map((part, i) => {
      const layout = editor.layoutOf(i);
      const isActive = i === editor.partIndex && layout.storey === editor.storey;
      const isShown = i === editor.partIndex || layout.storey === editor.storey;
      return svg(
        "g",
        { class: isActive ? "active" : "idle" },
        ...(isShown ? captureShapes(part, layout, 1) : []),
      );
    });
    byId("capture-layer").replaceChildren(...layers);
    this.#drawLabels();
    const here = this.#inspected.find(({ name }) => name === storeys[editor.storey].name);
    const flagged = here && editor.isSaved ? here.elements.filter(isFlagged) : [];
    byId("status-layer").replaceChildren(...flagged.map((element) => shapeOf(element, origin)));
  }

  /** @returns {[Point, SVGElement][]} */
  #pins() {
    const { layout, cursor, notes, storey, scene } = this.#editor;
    /** @type {[Point, SVGElement][]} */
    const pins = [];
    notes.forEach((note, i) => {
      if (note.storey !== scene.storeys[storey].name) return;
      const flag = pin(`${i + 1}`, "flag");
      pins.push([
        about([note.x, note.y], scene.origin),
        svg("g", { class: "note" }, svg("path", { d: "M0 0l-7-18h14z" }), flag),
      ]);
    });
    if (layout.storey !== storey) return pins;
    for (const mark of layout.pivots)
      pins.push([layout.points[mark], svg("circle", { class: "pivot", r: 7 })]);
    return [...pins, [cursor, svg("circle", { class: "cursor", r: 11 })]];
  }
}
