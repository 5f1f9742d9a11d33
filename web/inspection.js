// One inspected storey on the screen: its figures, its lists, and the plan coloured by status.
import {
  DOOR_COLUMNS,
  ELEMENT_COLUMNS,
  ROOM_COLUMNS,
  STATUSES,
  cornersOf,
  isFlagged,
  shapeOf,
  stacked,
  titleOf,
} from "./deviations.js";
import { byId, html, percent, svg } from "./dom.js";
import { about, area, boundsOf, image, pin } from "./shapes.js";
import { Table } from "./table.js";

/**
 * @typedef {import("./viewport.js").Point} Point
 * @typedef {import("./deviations.js").Deviation} Deviation
 * @typedef {import("./deviations.js").Status} Status
 * @typedef {import("./deviations.js").RoomSize} RoomSize
 * @typedef {{counts: Record<Status, number>, floor_seen: number, walls_seen: number,
 *   error: {mean_m: number, max_m: number} | null}} Summary
 * @typedef {{storey: number, overlay: import("./plan_view.js").Overlay | null,
 *   floor: import("./shapes.js").Picture, fittings: Point[][], spots: [Point, number][],
 *   hottest: number}} Drawing
 * @typedef {import("./deviations.js").Inspected & Summary & Drawing} Sheet
 */

const HEAT_STEPS = 5;

/**
 * @param {Sheet} sheet
 * @returns {HTMLElement[]} A tile for each status, in their order, and then the other figures.
 */
export function tilesOf({ counts, floor_seen, walls_seen, error }) {
  /** @type {(tag: string, value: string, label: string) => HTMLElement} */
  const tile = (tag, value, label) => html(tag, html("b", value), html("span", label));
  const statuses = /** @type {Status[]} */ (Object.keys(STATUSES));
  const errors = error && [error.mean_m, error.max_m].map((metres) => Math.round(1000 * metres));
  return [
    ...statuses.map((status) =>
      tile(`button.tile.${status}`, `${counts[status]}`, STATUSES[status]),
    ),
    tile("div.tile", percent(walls_seen), "Walls seen"),
    tile("div.tile", percent(floor_seen), "Floor seen"),
    ...(errors ? [tile("div.tile", errors.join(" / "), "Mean / largest error, mm")] : []),
  ];
}

/**
 * @param {Sheet} sheet
 * @param {Point} origin
 * @returns {SVGElement[]} What lies under the elements.
 */
export const groundOf = (sheet, origin) => [
  image(sheet.floor),
  area(sheet.fittings, origin, "fittings"),
];

/**
 * @param {Deviation} element
 * @param {Point} origin
 * @returns {[Point, SVGElement]} Its number, on a stalk so that it does not hide the element.
 */
export function flagOf(element, origin) {
  const disc = pin(`${element.number}`, element.status);
  // A door's hangs below, as its wall may be flagged at the same spot.
  const drop = element.kind === "door" ? 15 : -15;
  disc.setAttribute("transform", `translate(15 ${drop})`);
  disc.prepend(svg("path", { d: `M0 0L-15 ${-drop}` }));
  return [about(element.middle, origin), svg("g", {}, disc)];
}

export class InspectionView {
  #elements = new Table(ELEMENT_COLUMNS, (element) => this.#choose(element, true));
  #doors = new Table(DOOR_COLUMNS, (element) => this.#choose(element, true));
  #rooms = new Table(ROOM_COLUMNS, (room) => this.#showRoom(room));
  /** @type {Map<Deviation, SVGElement>} */
  #shapes = new Map();
  #plan;

  /** @param {import("./plan_view.js").PlanView} plan */
  constructor(plan) {
    this.#plan = plan;
    byId("elements-panel").append(this.#elements.element);
    byId("doors-panel").append(this.#doors.element);
    byId("rooms-panel").append(this.#rooms.element);
    byId("close-card").addEventListener("click", () => this.#choose(undefined, false));
  }

  /**
   * @param {Sheet} sheet
   * @param {() => void} openList
   */
  show(sheet, openList) {
    const { origin } = this.#plan;
    this.#shapes = new Map(stacked(sheet.elements).map((each) => [each, shapeOf(each, origin)]));
    const flagged = sheet.elements.filter(isFlagged);
    const flags = flagged.map((each) => flagOf(each, origin));
    for (const [element, shape] of this.#shapes) {
      for (const target of [shape, flags[flagged.indexOf(element)]?.[1]]) {
        target?.addEventListener("click", () => this.#choose(element, false));
      }
    }
    byId("plan-layer").replaceChildren(...groundOf(sheet, origin));
    byId("status-layer").replaceChildren(...this.#shapes.values());
    this.#plan.showPins(flags);
    this.#showHeat(sheet);
    this.#showTiles(sheet, openList);
    this.#doors.show(sheet.elements.filter((each) => each.kind === "door"));
    this.#rooms.show(sheet.rooms);
    this.#choose(undefined, false);
  }

  /**
   * A status's tile puts its elements into the list, or takes them out.
   * @param {Sheet} sheet
   * @param {() => void} openList
   */
  #showTiles(sheet, openList) {
    const statuses = Object.keys(STATUSES);
    const listed = new Set(sheet.elements.some(isFlagged) ? statuses.slice(0, 3) : ["ok"]);
    const tiles = tilesOf(sheet);
    const list = () => {
      statuses.forEach((status, i) =>
        tiles[i].setAttribute("aria-pressed", `${listed.has(status)}`),
      );
      const rows = sheet.elements.filter((each) => listed.has(each.status));
      this.#elements.show([...rows.filter(isFlagged), ...rows.filter((each) => !isFlagged(each))]);
      byId("listed").textContent =
        `${rows.length} of ${sheet.elements.length} elements. The tiles above choose which are listed.`;
    };
    statuses.forEach((status, i) => {
      tiles[i].addEventListener("click", () => {
        if (!listed.delete(status)) listed.add(status);
        list();
        openList();
      });
    });
    byId("tiles").replaceChildren(...tiles);
    list();
  }

  /** @param {Sheet} sheet */
  #showHeat({ spots, hottest }) {
    const steps = Array.from({ length: HEAT_STEPS }, (_, step) => step);
    /** @param {number} error */
    const stepOf = (error) => Math.min(Math.floor((HEAT_STEPS * error) / hottest), HEAT_STEPS - 1);
    byId("heat-layer").replaceChildren(
      ...steps.map((step) => {
        const dots = spots.filter(([, error]) => stepOf(error) === step).map(([at]) => `M${at}h0`);
        return svg("path", { class: `heat-${step}`, d: dots.join("") });
      }),
    );
    byId("heat-keys").replaceChildren(
      ...steps.map((step) => html(`i.heat-${step}`)),
      ` 0 to ${Math.round(1000 * hottest)} mm`,
    );
  }

  /**
   * @param {Deviation | undefined} element
   * @param {boolean} zoom
   */
  #choose(element, zoom) {
    for (const [each, shape] of this.#shapes) shape.classList.toggle("chosen", each === element);
    for (const table of [this.#elements, this.#doors]) table.mark(element);
    this.#rooms.mark(undefined);
    byId("measure-layer").replaceChildren();
    byId("card").hidden = !element;
    if (!element) return;
    byId("card").className = element.status;
    byId("card-text").replaceChildren(
      html("h3", element.headline),
      html("p", element.account),
      html(
        "small",
        `${titleOf(element)}, at ${element.middle.map((x) => x.toFixed(2)).join(", ")}`,
      ),
    );
    if (zoom) this.#plan.viewport.show(boundsOf(cornersOf(element, this.#plan.origin), 1.5));
  }

  /** @param {RoomSize} room */
  #showRoom(room) {
    this.#choose(undefined, false);
    this.#rooms.mark(room);
    const ends = [room.from, room.to].map((point) => about(point, this.#plan.origin));
    byId("measure-layer").append(
      svg("path", { d: `M${ends.join(" ")}` }),
      svg("path", { class: "ends", d: ends.map((end) => `M${end}h0`).join("") }),
    );
    this.#plan.viewport.show(boundsOf(ends, 2));
  }
}
