// The elements and rooms of deviations.json, as rows of tables and as shapes on the plan.
import { capitalised, html, percent, svg } from "./dom.js";
import { about, area } from "./shapes.js";

/**
 * @typedef {import("./viewport.js").Point} Point
 * @typedef {"ok" | "moved" | "missing" | "extra" | "unseen"} Status
 * @typedef {{id: string, name: string, kind: string, status: Status, headline: string,
 *   account: string, seen: number, middle: Point, size: Point, offset_m: number | null,
 *   sigma_m: number | null, width_m: number | null, width_sigma_m: number | null,
 *   planned: Point[][], built: Point[][], number?: number}} Deviation
 * @typedef {{id: string, name: string, from: Point, to: Point, planned_m: number, built_m: number,
 *   sigma_m: number}} RoomSize
 * @typedef {{name: string, elements: Deviation[], rooms: RoomSize[]}} Inspected
 */

/** @type {Record<Status, string>} The most pressing first. */
export const STATUSES = {
  moved: "Moved",
  missing: "Missing",
  extra: "Extra",
  ok: "No fault seen",
  unseen: "Not judged",
};

/** @param {Deviation} element */
export const isFlagged = ({ status }) => status !== "ok" && status !== "unseen";

/** @param {number} metres */
const millimetres = (metres) => `${Math.round(1000 * metres)}`.replace("-", "−");

/**
 * @param {number | null} value Metres.
 * @param {number | null} sigma
 * @returns {string | Node} Millimetres, with the 95% interval.
 */
function measure(value, sigma) {
  if (value === null || sigma === null) return "";
  return html("span", millimetres(value), html("small", ` ± ${Math.ceil(1960 * sigma)}`));
}

/** @param {Deviation} element */
const badge = ({ status }) =>
  html(`span.badge.${status}`, status === "ok" ? "OK" : STATUSES[status]);

/** @type {import("./table.js").Column<Deviation>[]} */
export const ELEMENT_COLUMNS = [
  { title: "No.", key: (each) => each.number ?? null },
  {
    title: "Element",
    key: (each) => each.name || each.id,
    cell: (each) => html("div.name", each.name || each.id, html("small", each.headline)),
  },
  { title: "Status", key: (each) => Object.keys(STATUSES).indexOf(each.status), cell: badge },
  {
    title: "Offset, mm",
    key: (each) => each.offset_m,
    cell: (each) => measure(each.offset_m, each.sigma_m),
    figure: true,
  },
  { title: "Seen", key: (each) => each.seen, cell: (each) => percent(each.seen), figure: true },
];

/** @type {import("./table.js").Column<Deviation>[]} */
export const DOOR_COLUMNS = [
  {
    title: "Door",
    key: (each) => each.name || each.id,
    cell: (each) => html("div.name", each.name || each.id),
  },
  ELEMENT_COLUMNS[2],
  {
    title: "Planned, mm",
    key: (each) => each.size[0],
    cell: (each) => millimetres(each.size[0]),
    figure: true,
  },
  {
    title: "Width, mm",
    key: (each) => each.width_m,
    cell: (each) => measure(each.width_m, each.width_sigma_m),
    figure: true,
  },
  ELEMENT_COLUMNS[3],
];

/** @type {import("./table.js").Column<RoomSize>[]} */
export const ROOM_COLUMNS = [
  {
    title: "Room",
    key: (each) => each.name || each.id,
    cell: (each) => html("div.name", each.name || each.id),
  },
  {
    title: "Planned, mm",
    key: (each) => each.planned_m,
    cell: (each) => millimetres(each.planned_m),
    figure: true,
  },
  {
    title: "Built, mm",
    key: (each) => each.built_m,
    cell: (each) => millimetres(each.built_m),
    figure: true,
  },
  {
    title: "Difference",
    key: (each) => Math.abs(each.built_m - each.planned_m),
    cell: (each) => measure(each.built_m - each.planned_m, each.sigma_m),
    figure: true,
  },
];

/**
 * @param {Deviation} element
 * @param {Point} origin
 * @returns {SVGElement} As built where it was found, with a moved one's planned place in outline.
 */
export function shapeOf(element, origin) {
  const { planned, built, status, kind, name, id, headline } = element;
  return svg(
    "g",
    { class: `element ${status} ${kind}` },
    svg("title", {}, `${name || id}: ${headline}`),
    ...(status === "moved" ? [area(planned, origin, "planned")] : []),
    area(built.length > 0 ? built : planned, origin, "body"),
  );
}

/**
 * @param {Deviation[]} elements
 * @returns {Deviation[]} In the order of drawing: doors under walls, and what is wrong on top.
 */
export function stacked(elements) {
  /** @param {Deviation} each */
  const height = (each) => 2 * Number(isFlagged(each)) + Number(each.kind !== "door");
  return [...elements].sort((a, b) => height(a) - height(b));
}

/**
 * @param {Deviation} element
 * @param {Point} origin
 * @returns {Point[]} Its corners, as drawn.
 */
export const cornersOf = ({ planned, built }, origin) =>
  [...planned, ...built].flat().map((point) => about(point, origin));

/**
 * @param {Deviation} element
 * @returns {string}
 */
export const titleOf = ({ name, id, kind }) =>
  name ? `${name} (${id})` : `${capitalised(kind)} ${id}`;
