// An inspected storey on paper: figures, plan and schedules, whatever the screen shows.
import {
  DOOR_COLUMNS,
  ELEMENT_COLUMNS,
  ROOM_COLUMNS,
  cornersOf,
  isFlagged,
  shapeOf,
  stacked,
  titleOf,
} from "./deviations.js";
import { html } from "./dom.js";
import { flagOf, groundOf, tilesOf } from "./inspection.js";
import { boundsOf, figure } from "./shapes.js";
import { Table } from "./table.js";

/** @type {import("./table.js").Column<import("./deviations.js").Deviation>} */
const PLACE_COLUMN = {
  title: "x, y",
  key: (each) => each.middle.map((x) => x.toFixed(2)).join(", "),
  figure: true,
};

/** @type {(typeof PLACE_COLUMN)[]} */
const SCHEDULE_COLUMNS = [
  ELEMENT_COLUMNS[0],
  ELEMENT_COLUMNS[2],
  {
    title: "Finding",
    key: (each) => each.headline,
    cell: (each) =>
      html("div", html("b", `${each.headline}. `), each.account, html("small", titleOf(each))),
  },
  PLACE_COLUMN,
];

/**
 * @template Row
 * @param {string} title
 * @param {import("./table.js").Column<Row>[]} columns
 * @param {Row[]} rows
 * @returns {HTMLElement[]}
 */
const schedule = (title, columns, rows) =>
  rows.length > 0 ? [html("h3", title), new Table(columns).show(rows).element] : [];

/**
 * @param {import("./inspection.js").Sheet} sheet
 * @param {import("./viewport.js").Point} origin
 * @returns {HTMLElement}
 */
export function printed(sheet, origin) {
  const { elements, rooms, name } = sheet;
  const flagged = elements.filter(isFlagged);
  const judged = elements.filter((each) => each.status !== "unseen");
  const corners = (judged.length > 0 ? judged : elements).flatMap((each) =>
    cornersOf(each, origin),
  );
  const plan = figure(
    boundsOf(corners.length > 0 ? corners : [[0, 0]], 1.5),
    [...groundOf(sheet, origin), ...stacked(elements).map((each) => shapeOf(each, origin))],
    flagged.map((each) => flagOf(each, origin)),
  );
  return html(
    "section",
    html("h2", name),
    html("div.tiles", ...tilesOf(sheet)),
    plan,
    ...schedule("Deviations", SCHEDULE_COLUMNS, flagged),
    ...schedule(
      "Door openings",
      [...DOOR_COLUMNS, PLACE_COLUMN],
      elements.filter((each) => each.width_m !== null),
    ),
    ...schedule("Room dimensions", ROOM_COLUMNS, rooms),
  );
}
