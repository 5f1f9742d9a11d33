// How a layout follows the hand: the pivots and moving point of Lu and others (2021).
import { boundsOf } from "../shapes.js";

/**
 * @typedef {import("./api.js").Point} Point
 * @typedef {import("./api.js").Layout} Layout
 * @typedef {(point: Point) => Point} Motion
 */

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * @param {Point} pivot
 * @param {Point} from
 * @param {Point} to
 * @param {boolean} stretches If not, `from` only turns towards `to`.
 * @returns {Motion} The similarity that keeps the pivot, and takes `from` to `to`.
 */
function swing([px, py], from, to, stretches) {
  const [ux, uy, vx, vy] = [from[0] - px, from[1] - py, to[0] - px, to[1] - py];
  const size = Math.hypot(ux, uy) * (stretches ? Math.hypot(ux, uy) : Math.hypot(vx, vy));
  const [a, b] = [(ux * vx + uy * vy) / size, (ux * vy - uy * vx) / size];
  return ([x, y]) => [px + a * (x - px) - b * (y - py), py + b * (x - px) + a * (y - py)];
}

/**
 * Moves one side of the path, from `first` to `last`, about the pivot on that side. Where the path
 * comes back to its pivot, the lever would fling it about, so the shift is shared out instead.
 * @param {Point[]} points
 * @param {{pivot: number, mark: number, first: number, last: number}} side
 * @param {Point} to
 * @returns {Point[]}
 */
function movedSide(points, { pivot, mark, first, last }, to) {
  const LONGEST_LEVER = 15;
  const [from, side] = [points[mark], points.slice(first, last + 1)];
  const reach = LONGEST_LEVER * distance(points[pivot], from);
  if (side.every((point) => distance(point, points[pivot]) < reach)) {
    return side.map(swing(points[pivot], from, to, true));
  }
  return side.map(([x, y], i) => {
    const share = Math.min(Math.max((first + i - pivot) / (mark - pivot), 0), 1);
    return [x + share * (to[0] - from[0]), y + share * (to[1] - from[1])];
  });
}

/**
 * Each side of the mark follows the pivot nearest on that side, or else on the other. What lies
 * beyond that pivot follows too, unless a further pivot holds it.
 * @param {Point[]} points
 * @param {number[]} pivots In ascending order, and without the mark.
 * @param {number} mark
 * @param {Point} to
 * @returns {Point[]}
 */
function bent(points, pivots, mark, to) {
  const before = pivots.filter((pivot) => pivot < mark);
  const after = pivots.slice(before.length);
  const [left, right] = [before.at(-1) ?? after[0], after.at(0) ?? before[before.length - 1]];
  const first = before.length > 1 ? left : 0;
  const last = after.length > 1 ? right : points.length - 1;
  const moved =
    left === right
      ? movedSide(points, { pivot: left, mark, first, last }, to)
      : [
          ...movedSide(points, { pivot: left, mark, first, last: mark }, to),
          ...movedSide(points, { pivot: right, mark, first: mark + 1, last }, to),
        ];
  return [...points.slice(0, first), ...moved, ...points.slice(last + 1)];
}

/**
 * The mark becomes a pivot. A capture that cannot bend keeps one other: the farthest.
 * @param {Layout} layout
 * @param {{bends: boolean, stretches: boolean}} part
 * @param {number} mark
 * @param {Point} to
 * @returns {Layout | null} Null where the capture would shrink to nothing.
 */
export function dragged(layout, { bends, stretches }, mark, to) {
  const from = layout.points[mark];
  /** @type {(pivot: number, point: Point) => number} */
  const span = (pivot, point) => distance(layout.points[pivot], point);
  let pivots = layout.pivots.filter((pivot) => pivot !== mark).sort((a, b) => a - b);
  if (!bends) {
    pivots = pivots.filter((pivot) => span(pivot, from) > 0.5);
    pivots = pivots.sort((a, b) => span(b, from) - span(a, from)).slice(0, 1);
  }
  if (pivots.some((pivot) => span(pivot, to) < 0.02 * span(pivot, from))) return null;
  /** @type {Motion} */
  const shift = ([x, y]) => [x + to[0] - from[0], y + to[1] - from[1]];
  const points =
    pivots.length === 0
      ? layout.points.map(shift)
      : bends
        ? bent(layout.points, pivots, mark, to)
        : layout.points.map(swing(layout.points[pivots[0]], from, to, stretches));
  return { ...layout, points, pivots: [...pivots, mark] };
}

/**
 * Turns or reflects the whole about its only pivot, or else about its middle, freeing the pivots.
 * @param {Layout} layout
 * @param {[number, number, number, number]} matrix Row by row.
 * @returns {Layout}
 */
export function transformed(layout, [a, b, c, d]) {
  const pivots = layout.pivots.length === 1 ? layout.pivots : [];
  const { min, max } = boundsOf(pivots.length > 0 ? [layout.points[pivots[0]]] : layout.points, 0);
  const [cx, cy] = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2];
  return {
    storey: layout.storey,
    turned_over: layout.turned_over !== a * d - b * c < 0,
    points: layout.points.map(([x, y]) => [
      cx + a * (x - cx) + b * (y - cy),
      cy + c * (x - cx) + d * (y - cy),
    ]),
    pivots,
  };
}
