// The report page: the verdict, each placement on the plan, and for a located one its deviations.
import { isFlagged } from "./deviations.js";
import { button, byId, chance, definitions, html, percent, press } from "./dom.js";
import { showHead } from "./head.js";
import { InspectionView } from "./inspection.js";
import { goToLabel, LabelList } from "./labels.js";
import { PlanView } from "./plan_view.js";
import { printed } from "./print.js";
import { image, pin } from "./shapes.js";

/**
 * @typedef {import("./viewport.js").Point} Point
 * @typedef {import("./viewport.js").Bounds} Bounds
 * @typedef {{storey: string, probability: number, plan_from_capture: number[][], seen_m: number,
 *   walked_m?: number, spread_m?: number,
 *   on_plan_m: number, seen_through_m: number, bend_m: number}} Placement
 * @typedef {{status: "located" | "ambiguous" | "not_found", reason: string, warnings: string[],
 *   by_hand: boolean, revision: number | null, labels: number | null, resolves_m: number | null,
 *   plan: {file: string, resolution: number | null}, capture: {file: string, mirrored: boolean},
 *   placements: Placement[], inspections: import("./inspection.js").Summary[]}} Result
 * @typedef {import("./plan_view.js").Overlay & {storey: number, bounds: Bounds, centre: Point}} Placed
 * @typedef {{result: Result, scale: string, metric: boolean, origin: Point, overlays: Placed[],
 *   storeys: {picture: import("./shapes.js").Picture, bounds: Bounds}[],
 *   deviations: {date: string | null, tolerance_m: number,
 *     storeys: import("./deviations.js").Inspected[]},
 *   notes: {text: string, storey_name: string, point: Point}[],
 *   inventory: import("./labels.js").Inventory | null,
 *   sheets: import("./inspection.js").Drawing[]}} Report
 */

const WORDS = {
  located: { status: "Located", list: "Placement and its closest rivals" },
  ambiguous: { status: "Ambiguous", list: "Possible placements" },
  not_found: { status: "Not found", list: "Closest tries, none good enough" },
};

/** @type {Report} */
const report = JSON.parse(byId("data").textContent ?? "");
const { result, origin, storeys, overlays, deviations } = report;
const sheets = report.sheets.map((drawing, i) => ({
  ...deviations.storeys[i],
  ...result.inspections[i],
  ...drawing,
}));
const plan = new PlanView(origin, report.metric);
const inspection = new InspectionView(plan);
const labels = report.inventory && new LabelList(byId("labels-panel"), report.inventory, showLabel);
const PANELS = {
  ...(sheets.length > 0 && { elements: "Elements", doors: "Doors", rooms: "Rooms" }),
  ...(labels && { labels: "Labels" }),
  placement: "Placement",
};
let storeyShown = storeys.findIndex(Boolean);
let rankShown = 0;

/** @returns {string[][]} */
function particulars() {
  const { date, tolerance_m } = deviations;
  const { resolves_m } = result;
  return [
    ["Plan", result.plan.file],
    ["Capture", result.capture.file + (result.capture.mirrored ? ", mirrored" : "")],
    ...(date ? [["Visit", date.slice(0, 10)]] : []),
    ...(sheets.length > 0 ? [["Tolerance", `${+(1000 * tolerance_m).toFixed(1)} mm`]] : []),
    ...(resolves_m ? [["Resolves", `${Math.ceil(1000 * resolves_m)} mm`]] : []),
  ];
}

/**
 * @param {Placement | undefined} placement
 * @returns {string[][]}
 */
function details(placement) {
  const rows = [...particulars().slice(0, 2), ["Plan scale", report.scale]];
  if (!placement) return rows;
  const [[cosine], [sine], rise] = placement.plan_from_capture;
  if (placement.walked_m !== undefined) {
    return rows.concat([
      ["Storey", placement.storey],
      ["Walked", `${placement.walked_m} m`],
      ["Path scale", `${Math.hypot(...rise.slice(0, 3)).toPrecision(4)} m a unit`],
      ["Free to move by", `${placement.spread_m?.toFixed(2)} m`],
      ["Drift removed", `${placement.bend_m.toFixed(2)} m`],
    ]);
  }
  return rows.concat([
    ["Storey", placement.storey],
    ["Turned by", `${((Math.atan2(sine, cosine) * 180) / Math.PI).toFixed(1)}°`],
    ["Surfaces seen", `${placement.seen_m.toFixed(1)} m`],
    ["On the plan", `${placement.on_plan_m.toFixed(1)} m`],
    ["Seen through", `${placement.seen_through_m} m of the plan's lines`],
    ["Drift removed", `${placement.bend_m.toFixed(2)} m`],
  ]);
}

/** @param {string} name */
function openPanel(name) {
  for (const panel of document.querySelectorAll(".panel"))
    panel.toggleAttribute("hidden", panel.id !== `${name}-panel`);
  press(byId("tabs"), Object.keys(PANELS).indexOf(name));
}

/** @param {number} index */
function showSheet(index) {
  const sheet = sheets[index];
  if (rankShown !== 0) showPlacement(0);
  storeyShown = sheet.storey;
  plan.showOverlay(sheet.overlay ?? overlays[0]);
  inspection.show(sheet, () => openPanel("elements"));
  press(byId("storeys"), index);
  labels?.draw(sheet.name, origin);
}

/** @param {import("./labels.js").Row} [row] */
function showLabel(row) {
  const name = row?.storey ?? sheets.find(({ storey }) => storey === storeyShown)?.name;
  const index = sheets.findIndex((sheet) => sheet.name === name);
  if (index >= 0 && sheets[index].storey !== storeyShown) showSheet(index);
  labels?.draw(name, origin);
  openPanel("labels");
  if (row?.storey) goToLabel(plan, row);
}

/** @param {number} rank */
function showPlacement(rank) {
  rankShown = rank;
  const overlay = overlays.at(rank);
  storeyShown = overlay?.storey ?? storeyShown;
  byId("details").replaceChildren(...definitions(details(result.placements.at(rank))));
  press(byId("placements"), rank);
  if (sheets.length > 0) {
    document.body.classList.toggle("inspected", rank === 0);
    plan.showLayer("seen-layer", rank > 0);
    if (rank === 0) return showSheet(0);
  }
  byId("plan-layer").replaceChildren(image(storeys[storeyShown].picture));
  if (!overlay) return;
  plan.showOverlay(overlay);
  const others = [...overlays.keys()].filter(
    (i) => i !== rank && overlays[i].storey === storeyShown,
  );
  plan.showPins(
    [...others.reverse(), rank].map((i) => {
      const disc = pin(`${i + 1}`, i === rank ? "chosen" : "");
      disc.addEventListener("click", () => showPlacement(i));
      return [overlays[i].centre, disc];
    }),
  );
}

/**
 * @param {Placement} placement
 * @param {number} rank
 * @returns {HTMLElement}
 */
function placementItem(placement, rank) {
  const where = storeys.length > 1 ? `${placement.storey}, around` : "Around";
  const item = button("", () => showPlacement(rank));
  item.append(
    html("b", `${rank + 1}`),
    html("span", `${where} ${plan.coordinates(overlays[rank].centre, 1)}`),
    html(
      "b",
      result.by_hand
        ? "by hand"
        : result.status === "not_found"
          ? ""
          : chance(placement.probability),
    ),
    html(
      "small",
      placement.walked_m === undefined
        ? `${percent(placement.on_plan_m / placement.seen_m)} of what was seen is on the plan`
        : `${placement.walked_m} m walked, held to ${placement.spread_m?.toFixed(2)} m`,
    ),
  );
  return html("li", item);
}

function addTabs() {
  byId("tabs").append(
    ...Object.entries(PANELS).map(([name, label]) =>
      button(label, () => {
        if (name !== "placement" && rankShown !== 0) showPlacement(0);
        openPanel(name);
      }),
    ),
  );
}

function addSheets() {
  sheets
    .flatMap((sheet) => sheet.elements.filter(isFlagged))
    .forEach((element, i) => (element.number = i + 1));
  if (sheets.length > 1) {
    const titles = sheets.map(
      ({ name, counts }) => `${name} (${counts.moved + counts.missing + counts.extra})`,
    );
    byId("storeys").append(...titles.map((title, i) => button(title, () => showSheet(i))));
  }
  byId("sheets").append(...sheets.map((sheet) => printed(sheet, origin)));
}

function addNotes() {
  for (const section of document.querySelectorAll("section.notes")) {
    const items = report.notes.map(({ text, storey_name, point }) =>
      html(
        "li",
        html("div", text, html("small", `${storey_name}, at ${plan.coordinates(point, 1)}`)),
      ),
    );
    section.append(html("ol", ...items));
    section.toggleAttribute("hidden", items.length === 0);
  }
}

const words = WORDS[result.status];
const showPlan = () => plan.viewport.show(storeys[storeyShown].bounds);
const showCapture = () => plan.viewport.show(overlays[rankShown].bounds);
document.title = `${words.status}: ${result.capture.file} on ${result.plan.file}`;
document.body.className = result.status;
byId("status").textContent = words.status + (result.by_hand && sheets.length > 0 ? " by hand" : "");
byId("reason").textContent = result.reason;
showHead(particulars(), result.warnings);
byId("placements-title").textContent =
  sheets.length > 0 && overlays.length === 1 ? "Placement" : words.list;
byId("placements-section").hidden = byId("show-capture").hidden = overlays.length === 0;
byId("placements").append(...result.placements.map(placementItem));
byId("show-plan").addEventListener("click", showPlan);
byId("show-capture").addEventListener("click", showCapture);
if (Object.keys(PANELS).length > 1) addTabs();
if (sheets.length > 0) addSheets();
addNotes();
openPanel(sheets.length > 0 ? "elements" : "placement");
showPlacement(0);
showPlan();
