// Draws the parts of a plan as SVG. Browsers draw in single precision, so all is about an origin.
import { svg } from "./dom.js";

/**
 * @typedef {import("./viewport.js").Point} Point
 * @typedef {import("./viewport.js").Bounds} Bounds
 * @typedef {{url: string, corner: Point, degrees: number, size: Point}} Picture
 * @typedef {{name: string, bounds: Bounds, floor: Picture, walls: Point[][], doors: Point[][]}} Storey
 */

/**
 * @param {Picture} picture
 * @returns {SVGElement}
 */
export function image({ url, corner, degrees, size: [width, height] }) {
  const transform = `translate(${corner}) rotate(${degrees}) scale(1 -1)`;
  return svg("image", { href: url, y: -height, width, height, transform });
}

/**
 * @param {Point} point In the plan's frame.
 * @param {Point} origin
 * @returns {Point}
 */
export const about = ([x, y], origin) => [x - origin[0], y - origin[1]];

/**
 * @param {Point[][]} rings In the plan's frame.
 * @param {Point} origin
 * @param {string} classes
 * @returns {SVGElement}
 */
export function area(rings, origin, classes) {
  const d = rings.map((ring) => `M${ring.map((point) => about(point, origin)).join(" ")}Z`);
  return svg("path", { class: classes, d: d.join("") });
}

/**
 * @param {Storey} storey
 * @param {Point} origin
 * @returns {SVGElement[]}
 */
export const storeyShapes = ({ floor, doors, walls }, origin) => [
  image(floor),
  area(doors, origin, "doors"),
  area(walls, origin, "walls"),
];

/**
 * @param {Point[]} points
 * @param {number} margin
 * @returns {Bounds}
 */
export function boundsOf(points, margin) {
  /** @type {(pick: (a: number, b: number) => number, by: number) => Point} */
  const corner = (pick, by) => {
    const [x, y] = points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]);
    return [x + by, y + by];
  };
  return { min: corner(Math.min, -margin), max: corner(Math.max, margin) };
}

/**
 * @param {number} longest Metres.
 * @returns {number} The round length of a scale bar.
 */
export function roundLength(longest) {
  const power = 10 ** Math.floor(Math.log10(longest));
  return +(power * ([5, 2].find((step) => step * power <= longest) ?? 1)).toPrecision(1);
}

/**
 * @param {string} label
 * @param {string} classes
 * @returns {SVGElement} A numbered disc about the origin, sized in pixels.
 */
export const pin = (label, classes) =>
  svg("g", { class: `pin ${classes}` }, svg("circle", { r: 11 }), svg("text", {}, label));

/**
 * A drawing that fits any box by itself, as one on paper must.
 * @param {Bounds} bounds
 * @param {SVGElement[]} layers
 * @param {[Point, SVGElement][]} pins
 * @returns {SVGElement}
 */
export function figure({ min, max }, layers, pins) {
  const [width, height] = [max[0] - min[0], max[1] - min[1]];
  const pixel = Math.max(width / 900, height / 640);
  /** @type {(point: Point, shape: SVGElement) => SVGElement} */
  const upright = ([x, y], shape) =>
    svg("g", { transform: `translate(${x} ${-y}) scale(${pixel})` }, shape);
  const metres = roundLength(140 * pixel);
  const bar = svg(
    "g",
    { class: "bar" },
    svg("path", { d: `M4 12v6h${metres / pixel}v-6` }),
    svg("text", { x: 12 + metres / pixel, y: 19 }, `${metres} m`),
  );
  return svg(
    "svg",
    { class: "drawing", viewBox: `${min[0]} ${-max[1]} ${width} ${height + 26 * pixel}` },
    svg("g", { transform: "scale(1 -1)" }, ...layers),
    ...pins.map(([point, shape]) => upright(point, shape)),
    upright(min, bar),
  );
}
