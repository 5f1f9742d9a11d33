// The report page: the verdict in words, and each placement drawn on the plan.
import { Viewport } from "./viewport.js";

/**
 * @typedef {import("./viewport.js").Point} Point
 * @typedef {import("./viewport.js").Bounds} Bounds
 * @typedef {{url: string, corner: Point, degrees: number, size: Point}} Picture
 * @typedef {{storey: string, probability: number, plan_from_capture: number[][], seen_m: number,
 *   on_plan_m: number, seen_through_m: number, bend_m: number}} Placement
 * @typedef {{status: "located" | "ambiguous" | "not_found", reason: string, warnings: string[],
 *   plan: {file: string, resolution: number | null}, capture: {file: string, mirrored: boolean},
 *   placements: Placement[]}} Result
 * @typedef {{storey: number, picture: Picture, bounds: Bounds, centre: Point, path: Point[]}} Overlay
 * @typedef {{result: Result, scale: string, metric: boolean, origin: Point, overlays: Overlay[],
 *   storeys: {picture: Picture, bounds: Bounds}[]}} Report
 */

const WORDS = {
  located: { status: "Located", list: "Placement and its closest rivals" },
  ambiguous: { status: "Ambiguous", list: "Possible placements" },
  not_found: { status: "Not found", list: "Closest tries, none good enough" },
};

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} tag
 * @param {...(string | Node)} children Strings become text, never markup.
 * @returns {HTMLElement}
 */
function html(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(string | Node)} children
 * @returns {SVGElement}
 */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/**
 * @param {Picture} picture
 * @returns {SVGElement}
 */
function image({ url, corner, degrees, size: [width, height] }) {
  const transform = `translate(${corner}) rotate(${degrees}) scale(1 -1)`;
  return svg("image", { href: url, y: -height, width, height, transform });
}

/**
 * @param {number} probability
 * @returns {string} Never rounded to certainty.
 */
function chance(probability) {
  if (probability > 0.99) return "over 99%";
  return probability < 0.01 ? "under 1%" : `${Math.round(100 * probability)}%`;
}

/** @type {Report} */
const { result, scale, metric, origin, storeys, overlays } = JSON.parse(
  byId("data").textContent ?? "",
);
const viewport = new Viewport(byId("view"), redraw);
/** @type {SVGElement[]} */
const pins = [];
let chosen = 0;

/**
 * @param {Point} point As drawn: about the origin, since browsers draw in single precision.
 * @param {number} decimals
 * @returns {string} In the plan's frame.
 */
function coordinates([x, y], decimals) {
  return `${(origin[0] + x).toFixed(decimals)}, ${(origin[1] + y).toFixed(decimals)}`;
}

function redraw() {
  byId("world").setAttribute("transform", viewport.transform);
  byId("view").classList.toggle("close", viewport.zoom > 60);
  pins.forEach((pin, index) => {
    pin.setAttribute("transform", `translate(${viewport.toScreen(overlays[index].centre)})`);
  });
  const power = 10 ** Math.floor(Math.log10(140 / viewport.zoom));
  const metres = power * ([5, 2].find((step) => step * power * viewport.zoom <= 140) ?? 1);
  byId("scale-bar").style.width = `${metres * viewport.zoom}px`;
  byId("scale-bar").textContent = `${metric ? "" : "about "}${+metres.toPrecision(1)} m`;
}

const storeyShown = () => storeys[overlays.at(chosen)?.storey ?? storeys.findIndex(Boolean)];

/** @returns {string[][]} Pairs of a name and a value. */
function details() {
  const { plan, capture } = result;
  const rows = [
    ["Plan", plan.file],
    ["Capture", capture.file + (capture.mirrored ? ", mirrored" : "")],
    ["Plan scale", scale],
  ];
  const placement = result.placements.at(chosen);
  if (!placement) return rows;
  const [[cosine], [sine]] = placement.plan_from_capture;
  rows.push(
    ["Storey", placement.storey],
    ["Turned by", `${((Math.atan2(sine, cosine) * 180) / Math.PI).toFixed(1)}°`],
    ["Surfaces seen", `${placement.seen_m.toFixed(1)} m`],
    ["On the plan", `${placement.on_plan_m.toFixed(1)} m`],
    ["Seen through", `${placement.seen_through_m} m of the plan's lines`],
    ["Drift removed", `${placement.bend_m.toFixed(2)} m`],
  );
  return rows;
}

/** @param {number} index */
function choose(index) {
  chosen = index;
  const overlay = overlays.at(index);
  byId("plan-layer").replaceChildren(image(storeyShown().picture));
  byId("details").replaceChildren(
    ...details().flatMap(([name, value]) => [html("dt", name), html("dd", value)]),
  );
  if (!overlay) return;
  byId("seen-layer").replaceChildren(image(overlay.picture));
  if (overlay.path.length > 0) {
    const start = svg(
      "path",
      { class: "start", d: `M${overlay.path[0]}h0` },
      svg("title", {}, "Start"),
    );
    byId("path-layer").replaceChildren(svg("polyline", { points: overlay.path.join(" ") }), start);
  }
  byId("placements")
    .querySelectorAll("button")
    .forEach((button, i) => button.setAttribute("aria-pressed", `${i === index}`));
  if (pins.length > 0) byId("pins").append(...[...pins].reverse(), pins[index]);
  pins.forEach((pin, i) => {
    pin.classList.toggle("chosen", i === index);
    pin.toggleAttribute("hidden", overlays[i].storey !== overlay.storey);
  });
}

/**
 * @param {Placement} placement
 * @param {number} index
 */
function addPlacement(placement, index) {
  const where = storeys.length > 1 ? `${placement.storey}, around` : "Around";
  const share = Math.round((100 * placement.on_plan_m) / placement.seen_m);
  const button = html(
    "button",
    html("b", `${index + 1}`),
    html("span", `${where} ${coordinates(overlays[index].centre, 1)}`),
    html("b", result.status === "not_found" ? "" : chance(placement.probability)),
    html("small", `${share}% of what was seen is on the plan`),
  );
  const pin = svg("g", {}, svg("circle", { r: 12 }), svg("text", {}, `${index + 1}`));
  for (const control of [button, pin]) control.addEventListener("click", () => choose(index));
  byId("placements").append(html("li", button));
  if (result.status !== "located") pins.push(pin);
}

function connectControls() {
  const showPlan = () => viewport.show(storeyShown().bounds);
  byId("show-plan").addEventListener("click", showPlan);
  byId("show-capture").addEventListener("click", () => viewport.show(overlays[chosen].bounds));
  byId("zoom-in").addEventListener("click", () => viewport.zoomBy(1.5));
  byId("zoom-out").addEventListener("click", () => viewport.zoomBy(1 / 1.5));
  byId("view").addEventListener("pointermove", (event) => {
    byId("pointer").textContent = coordinates(viewport.pointAt(event), 2);
  });
  for (const box of document.querySelectorAll("input")) {
    const layer = byId(box.dataset.layer ?? "");
    box.addEventListener("change", () => layer.toggleAttribute("hidden", !box.checked));
  }
  showPlan();
}

document.title = `${WORDS[result.status].status}: ${result.capture.file} on ${result.plan.file}`;
document.body.className = result.status;
byId("status").textContent = WORDS[result.status].status;
byId("reason").textContent = result.reason;
byId("placements-title").textContent =
  result.status === "located" && overlays.length === 1 ? "Placement" : WORDS[result.status].list;
byId("warnings").append(...result.warnings.map((warning) => html("li", warning)));
byId("warnings-section").hidden = result.warnings.length === 0;
byId("placements-section").hidden = byId("show-capture").hidden = overlays.length === 0;
byId("path-legend").hidden = !overlays.at(0)?.path.length;
result.placements.forEach(addPlacement);
choose(0);
connectControls();
