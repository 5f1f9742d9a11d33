// The page of a coupled run: a plot of each number on each channel.
import { byId, html, svg } from "./dom.js";
import { showHead } from "./head.js";

/**
 * @typedef {object} Trace
 * @property {string} name
 * @property {number | null} least Null if it was never finite.
 * @property {number | null} greatest
 * @property {(number | null)[][]} spans The least and the greatest in equal spans of the steps.
 * @typedef {{name: string, type: string, model: string, interval: number, steps: number,
 *   unplotted: number, columns: Trace[]}} Channel
 * @typedef {{name: string, tick: number, ticks: number, set: string[], warnings: string[],
 *   graph: string, channels: Channel[]}} Run
 */

/** @type {Run} */
const run = JSON.parse(byId("data").textContent ?? "");
const PLOT = { left: 56, right: 450, top: 8, bottom: 150 };
const duration = run.tick * run.ticks;

/**
 * @param {number} value
 * @param {number} digits
 */
function short(value, digits = 4) {
  const near = Number(value.toPrecision(digits));
  const isPlain = near === 0 || (Math.abs(near) >= 1e-3 && Math.abs(near) < 1e7);
  return isPlain ? `${near}` : near.toExponential();
}

/**
 * @param {number} low
 * @param {number} high
 * @returns {number[]} A few round numbers between them.
 */
function marks(low, high) {
  const rough = high / 6 - low / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  return Array.from({ length: 8 }, (_, i) => (Math.ceil(low / gap) + i) * gap).filter(
    (mark) => mark <= high + gap * 1e-9,
  );
}

/**
 * @param {Trace} trace
 * @param {Channel} channel
 */
function plot({ name, least, greatest, spans }, { interval, steps }) {
  if (least === null || greatest === null)
    return html("figure", html("figcaption", html("b", name), html("small", "never finite")));
  const size = Math.max(Math.abs(least), Math.abs(greatest));
  const margin = greatest - least > size * 1e-9 ? 0 : size / 10 || 1;
  const [low, high] = [least - margin, greatest + margin];
  const { left, right, top, bottom } = PLOT;
  /** @param {number} time */
  const x = (time) => left + ((right - left) * time) / duration;
  /** @param {number} value */
  const y = (value) => bottom - (bottom - top) * ((value / 2 - low / 2) / (high / 2 - low / 2));

  const line = spans.map(([from, to], i) => {
    if (from === null || to === null) return "";
    const before = spans[i - 1]?.[0] ?? null;
    const ends = (before ?? from) > from ? [to, from] : [from, to];
    const at = x(((i * steps) / spans.length) * interval).toFixed(1);
    return (
      (before === null ? "M" : "L") + ends.map((end) => `${at},${y(end).toFixed(1)}`).join("L")
    );
  });
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${right + 14} ${bottom + 22}`, role: "img", "aria-label": name },
    ...marks(low, high).flatMap((mark) => [
      svg("line", { x1: left, x2: right, y1: y(mark), y2: y(mark) }),
      svg("text", { x: left - 6, y: y(mark), "text-anchor": "end" }, short(mark, 11)),
    ]),
    ...marks(0, duration).map((mark) =>
      svg("text", { x: x(mark), y: bottom + 13, "text-anchor": "middle" }, `${short(mark)} s`),
    ),
    svg("path", { d: line.join("") }),
  );
  const range = html("small", `${short(least)} to ${short(greatest)}`);
  return html("figure", html("figcaption", html("b", name), range), drawing);
}

/** @param {Channel} channel */
function channelSection(channel) {
  const { name, model, steps, unplotted, columns } = channel;
  const more = unplotted > 0 ? `, with ${unplotted} more columns` : "";
  return html(
    "section",
    html("h2", name, html("small", `from ${model}; ${steps} steps in ${name}.csv${more}`)),
    html("div.plots", ...columns.map((trace) => plot(trace, channel))),
  );
}

document.title = `${run.name}: coupled models`;
byId("name").textContent = run.name;
showHead(
  [
    ["Duration", `${short(duration, 10)} s`],
    ["Tick", `${run.tick} s`],
    ...(run.set.length > 0 ? [["Set", run.set.join(", ")]] : []),
  ],
  run.warnings,
);
byId("channels").append(...run.channels.map(channelSection));
byId("graph").setAttribute("src", run.graph);
