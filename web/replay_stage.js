// Draws one moment of a robot's run: its rivals, its scan, its route, and where it has been.
import { button, byId, press, svg } from "./dom.js";
import { PlanView } from "./plan_view.js";
import { crewShapes } from "./replay_crew.js";
import { pin, storeyShapes } from "./shapes.js";

/**
 * @typedef {import("./viewport.js").Point} Point
 * @typedef {"searching" | "ambiguous" | "located" | "lost"} RobotState
 * @typedef {[storey: number, point: Point, degrees: number, probability: number]} Rival
 * @typedef {{seconds: number, metres: number, state: RobotState, rivals: Rival[], hits: Point[],
 *   route: Point[], crew?: import("./replay_crew.js").Crew}} Moment The hits are in the robot's frame.
 * @typedef {{seconds: number, storey: number, point: Point, text: string}} Stop Of readings.
 */

/** The classes that give each state its colour. */
export const TONES = { searching: "unseen", ambiguous: "moved", located: "ok", lost: "missing" };

/**
 * @param {Rival} rival
 * @param {RobotState} state
 * @returns {[Point, SVGElement]} An arrow, the larger the likelier.
 */
function arrow([, point, degrees, probability], state) {
  const size = 0.45 + 0.75 * probability ** 0.3;
  const shape = svg("path", {
    class: `rival ${TONES[state]}`,
    d: "M15 0L-10 10L-5 0L-10 -10Z",
    transform: `rotate(${-degrees}) scale(${size})`,
  });
  return [point, svg("g", {}, shape)];
}

export class ReplayStage {
  #storeys;
  #shown = -1;

  /**
   * @param {import("./shapes.js").Storey[]} storeys One with no walls is null.
   * @param {Point} origin
   * @param {(storey: number) => void} onChoice
   */
  constructor(storeys, origin, onChoice) {
    this.#storeys = storeys;
    this.view = new PlanView(origin, true);
    byId("storeys").append(...storeys.map((_, i) => button("", () => onChoice(i))));
  }

  /**
   * @param {Moment[]} past The last is the present.
   * @param {number} storey
   * @param {Stop[]} stops
   * @param {number} radius The robot's.
   */
  draw(past, storey, stops, radius) {
    const { state, rivals, hits, route, seconds, crew } = past[past.length - 1];
    this.#showStorey(storey, rivals);
    let [travelled, pen] = ["", "M"];
    for (const moment of past) {
      const isHere = moment.state === "located" && moment.rivals[0][0] === storey;
      if (isHere) travelled += `${pen}${moment.rivals[0][1]}`;
      pen = isHere ? "L" : "M";
    }
    const layers = [svg("path", { class: "travelled", d: travelled })];
    if (rivals[0]?.[0] === storey) {
      const transform = `translate(${rivals[0][1]}) rotate(${rivals[0][2]})`;
      layers.push(
        svg("polyline", { class: "route", points: route.join(" ") }),
        svg("path", {
          class: `hits ${TONES[state]}`,
          transform,
          d: hits.map((hit) => `M${hit}h0`).join(""),
        }),
        ...crewShapes(past, radius),
      );
    }
    byId("robot-layer").replaceChildren(...layers);
    /** @type {[Point, SVGElement][]} */
    const pins = [];
    stops.forEach((stop, i) => {
      if (stop.storey === storey && stop.seconds <= seconds)
        pins.push([stop.point, pin(`${i + 1}`, "")]);
    });
    const arrows = rivals.filter(([own]) => own === storey).map((rival) => arrow(rival, state));
    for (const { state: own, rival } of crew?.teammates ?? []) {
      if (rival?.[0] !== storey) continue;
      const [point, shape] = arrow(rival, own);
      shape.classList.add("teammate");
      pins.push([point, shape]);
    }
    // The arrow would hide the arm.
    this.view.showPins([...pins, ...(crew?.arm && state === "located" ? [] : arrows.reverse())]);
  }

  /**
   * @param {number} index
   * @param {Rival[]} rivals
   */
  #showStorey(index, rivals) {
    byId("storeys")
      .querySelectorAll("button")
      .forEach((choice, i) => {
        const count = rivals.filter(([own]) => own === i).length;
        choice.textContent = `${this.#storeys[i]?.name}${rivals.length > 1 ? ` (${count})` : ""}`;
        choice.hidden = !this.#storeys[i] || this.#storeys.filter(Boolean).length === 1;
      });
    press(byId("storeys"), index);
    if (index === this.#shown) return;
    byId("plan-layer").replaceChildren(...storeyShapes(this.#storeys[index], this.view.origin));
    if (this.#shown < 0) this.view.viewport.show(this.#storeys[index].bounds);
    this.#shown = index;
  }
}
