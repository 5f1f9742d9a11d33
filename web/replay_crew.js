// Draws what goes with a robot in its replay: a drone, an arm, and the things that the arm moves.
import { capitalised, svg } from "./dom.js";

/**
 * @typedef {import("./viewport.js").Point} Spot
 * @typedef {[kind: string, middle: Spot, degrees: number, size: Spot]} LooseThing
 * @typedef {object} Crew The things are on the plan, and all else in the robot's frame.
 * @property {[point: Spot, degrees: number, height: number, state: string]} [drone]
 * @property {{state: import("./replay_stage.js").RobotState,
 *   rival?: import("./replay_stage.js").Rival}[]} [teammates]
 * @property {[number, number, number][]} [arm]
 * @property {LooseThing} [held]
 * @property {LooseThing[]} [things]
 */

/** @param {LooseThing} thing */
function thingShape([kind, middle, degrees, [length, width]]) {
  const transform = `translate(${middle}) rotate(${degrees})`;
  const box = { x: -length / 2, y: -width / 2, width: length, height: width };
  return svg("rect", { class: `thing ${kind}`, transform, ...box }, svg("title", {}, kind));
}

/**
 * @param {import("./replay_stage.js").Rival} robot
 * @param {Spot} own In its frame.
 * @returns {Spot}
 */
function onPlan([, [x, y], degrees], [ahead, left]) {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
  return [x + cos * ahead - sin * left, y + sin * ahead + cos * left];
}

/**
 * @param {import("./replay_stage.js").Moment[]} past
 * @returns {SVGElement} Where the drone has been while it was away from the robot.
 */
function errands(past) {
  let [d, pen] = ["", "M"];
  for (const { state, rivals, crew } of past) {
    const isAway = state === "located" && crew?.drone && crew.drone[3] !== "following";
    if (isAway && crew?.drone) d += `${pen}${onPlan(rivals[0], crew.drone[0])}`;
    pen = isAway ? "L" : "M";
  }
  return svg("path", { class: "flown", d });
}

/**
 * @param {import("./replay_stage.js").Moment[]} past The last is the present, and has a rival.
 * @param {number} radius The robot's.
 * @returns {SVGElement[]}
 */
export function crewShapes(past, radius) {
  const { rivals, crew } = past[past.length - 1];
  const { drone, arm, held, things = [] } = crew ?? {};
  const own = svg("g", { transform: `translate(${rivals[0][1]}) rotate(${rivals[0][2]})` });
  if (arm) own.append(svg("circle", { class: "base", r: radius }));
  if (held) own.append(thingShape(held));
  if (arm)
    own.append(svg("polyline", { class: "arm", points: arm.map(([x, y]) => [x, y]).join(" ") }));
  if (drone)
    own.append(
      svg(
        "g",
        { class: "drone", transform: `translate(${drone[0]}) rotate(${drone[1]})` },
        svg("path", { class: "sight", d: "M0 0L1.8 2.4A3 3 0 0 0 1.8 -2.4Z" }),
        ...[1, 3, 5, 7].map((i) =>
          svg("circle", { cx: 0.2, r: 0.12, transform: `rotate(${45 * i})` }),
        ),
      ),
    );
  return [errands(past), ...things.map(thingShape), own];
}

/**
 * @param {Crew} crew
 * @returns {SVGElement[]} The arm from the side, in metres with y up.
 */
export function armFromSide({ arm, held }) {
  if (!arm) return [];
  const tip = arm[arm.length - 1];
  const bearing = Math.atan2(tip[1], tip[0]);
  const points = arm.map(([x, y, z]) => [x * Math.cos(bearing) + y * Math.sin(bearing), z]);
  const [x, z] = points[points.length - 1];
  return [
    svg("path", { class: "travelled", d: "M-1 0H2" }),
    svg("rect", { class: "base", x: -0.28, y: 0.02, width: 0.56, height: arm[0][2] - 0.02 }),
    ...(held ? [thingShape([held[0], [x, z], 0, [held[3][1], 0.06]])] : []),
    svg("polyline", { class: "arm", points: points.join(" ") }),
  ];
}

/**
 * @param {Crew} crew
 * @param {string[]} names Of the team.
 * @returns {string[]}
 */
export function crewLines({ drone, teammates = [], held }, names) {
  return [
    ...(drone
      ? [`Drone: ${capitalised(drone[3]).toLowerCase()}, ${drone[2].toFixed(1)} m up`]
      : []),
    ...teammates.map(({ state }, i) => `${names[i + 1]}: ${state}`),
    ...(held ? [`In the hand: ${held[0]}`] : []),
  ];
}
