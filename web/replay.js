// The report of `locate` and `mission`: a replay, in which the rivals fall away.
import { button, byId, capitalised, chance, html, percent, press } from "./dom.js";
import { showHead } from "./head.js";
import { goToLabel, LabelList } from "./labels.js";
import { armFromSide, crewLines } from "./replay_crew.js";
import { ReplayStage, TONES } from "./replay_stage.js";

/**
 * @typedef {import("./replay_stage.js").RobotState} RobotState
 * @typedef {{step: string, outcome: "done" | "failed" | "not_run", remark: string, start: number,
 *   metres: number}} MissionStep
 * @typedef {{plan: string, state: RobotState, warnings: string[], metres: number,
 *   changes: {seconds: number, metres: number, state: RobotState}[], mission?: string,
 *   status?: string, steps?: MissionStep[], collisions?: number, coverage?: number,
 *   worst_error_m?: number | null, radius?: number, objects?: number, placed?: number,
 *   team?: {name: string}[]}} RunSummary
 * @typedef {{seconds: number, storey: number, point: import("./viewport.js").Point, sensor: string,
 *   value: number | null}} Reading
 */

/**
 * @type {{summary: RunSummary, origin: import("./viewport.js").Point, readings: Reading[],
 *   inventory: import("./labels.js").Inventory | null,
 *   storeys: import("./shapes.js").Storey[], moments?: import("./replay_stage.js").Moment[]}}
 */
const run = JSON.parse(byId("data").textContent ?? "");
const { summary, storeys } = run;
const moments = run.moments ?? [
  { seconds: 0, metres: 0, state: "searching", rivals: [], hits: [], route: [] },
];
const slider = /** @type {HTMLInputElement} */ (byId("time"));
const stage = new ReplayStage(storeys, run.origin, (storey) => show(slider.valueAsNumber, storey));
const labels =
  run.inventory &&
  new LabelList(byId("labels"), run.inventory, (row) => {
    const storey = storeys.findIndex((each) => each?.name === row?.storey);
    show(slider.valueAsNumber, row?.storey ? storey : undefined);
    if (row?.storey) goToLabel(stage.view, row);
  });
let timer = 0;

/** @type {import("./replay_stage.js").Stop[]} */
const stops = [];
for (const { sensor, value, ...place } of run.readings) {
  const text = `${sensor} ${value === null ? "silent" : +value.toPrecision(4)}`;
  const last = stops[stops.length - 1];
  if (last?.seconds === place.seconds) last.text += `, ${text}`;
  else stops.push({ ...place, text });
}

const events =
  summary.steps?.map(({ step, outcome, remark, start, metres }) => ({
    seconds: outcome === "not_run" ? Infinity : start,
    tone: { done: "ok", failed: "missing", not_run: "unseen" }[outcome],
    title: step[0].toUpperCase() + step.slice(1),
    detail: [capitalised(outcome), metres > 0.05 && `${metres.toFixed(1)} m`, remark]
      .filter(Boolean)
      .join(" · "),
  })) ??
  summary.changes.map(({ seconds, metres, state }) => ({
    seconds,
    tone: TONES[state],
    title: capitalised(state),
    detail: `${seconds.toFixed(1)} s · ${metres.toFixed(1)} m`,
  }));

/** @param {import("./replay_stage.js").Rival} rival */
function rivalRow([storey, point, , probability]) {
  const row = html(
    "li",
    html("span", `${stage.view.coordinates(point, 1)} · ${storeys[storey].name}`),
    html("b", chance(probability)),
  );
  row.style.setProperty("--share", percent(probability));
  return row;
}

/**
 * @param {number} index
 * @param {number} [storey] By default, that of the likeliest rival.
 */
function show(index, storey) {
  const { seconds, metres, state, rivals, crew = {} } = moments[index];
  slider.valueAsNumber = index;
  byId("clock").textContent = `${seconds.toFixed(1)} s · ${metres.toFixed(1)} m`;
  byId("state").textContent = capitalised(state);
  byId("state").className = `badge ${TONES[state]}`;
  byId("count").textContent =
    state === "located" ? "" : `${rivals.length} ${rivals.length === 1 ? "place" : "places"} held`;
  byId("rivals").replaceChildren(...rivals.slice(0, 5).map(rivalRow));
  const names = summary.team?.map(({ name }) => name) ?? [];
  byId("crew").replaceChildren(...crewLines(crew, names).map((line) => html("p", line)));
  byId("arm-side").replaceChildren(...armFromSide(crew));
  press(byId("events"), events.filter((event) => event.seconds <= seconds).length - 1);
  const shown = storey ?? rivals[0]?.[0] ?? storeys.findIndex(Boolean);
  stage.draw(moments.slice(0, index + 1), shown, stops, summary.radius ?? 0);
  labels?.draw(storeys[shown].name, run.origin);
}

/** @param {boolean} isPlaying */
function play(isPlaying) {
  clearTimeout(timer);
  byId("play").textContent = isPlaying ? "Pause" : "Play";
  if (!isPlaying) return;
  const next = (slider.valueAsNumber + 1) % moments.length;
  show(next);
  timer = setTimeout(
    () => play(next + 1 < moments.length),
    moments[next].state === "located" ? 40 : 120,
  );
}

/** @param {number} seconds */
function jumpTo(seconds) {
  play(false);
  show(Math.min(moments.filter((moment) => moment.seconds < seconds).length, moments.length - 1));
}

const isWell = (summary.status ?? summary.state) === (summary.status ? "done" : "located");
document.body.className = isWell
  ? "located"
  : summary.state === "ambiguous"
    ? "ambiguous"
    : "not_found";
byId("status").textContent = summary.status
  ? `Mission ${summary.status}`
  : capitalised(summary.state);
document.title = `${summary.mission ?? "A robot"} on ${summary.plan}`;
const found = summary.changes.find(({ state }) => state === "located");
const particulars = [
  ["Plan", summary.plan],
  ["Located after", found ? `${found.metres.toFixed(1)} m` : "Never"],
  ["Driven", `${summary.metres.toFixed(0)} m`],
];
if (summary.coverage !== undefined)
  particulars.push([
    "Simulated",
    summary.objects === undefined
      ? `${summary.collisions} collisions, ${percent(summary.coverage)} of the floor seen`
      : `${summary.collisions} collisions, ${summary.placed} of ${summary.objects} things placed`,
  ]);
if (summary.worst_error_m)
  particulars.push(["Worst error", `${summary.worst_error_m.toFixed(2)} m`]);
showHead(particulars, summary.warnings);
byId("events-title").textContent = summary.steps ? "Steps" : "Changes";
for (const { seconds, tone, title, detail } of events) {
  const item = button(title, () => jumpTo(seconds));
  item.className = tone;
  item.append(html("small", detail));
  byId("events").append(item);
}
byId("readings").append(
  ...stops.map(({ text }, i) => html("p", html("span.badge.extra", `${i + 1}`), ` ${text}`)),
);
byId("readings-section").hidden = stops.length === 0;
byId("crew-section").hidden = !moments.some(({ crew }) => crew);
byId("arm-view").toggleAttribute("hidden", !moments.some(({ crew }) => crew?.arm));
byId("labels-section").hidden = !labels;
slider.max = `${moments.length - 1}`;
slider.addEventListener("input", () => {
  play(false);
  show(slider.valueAsNumber);
});
byId("play").addEventListener("click", () => play(byId("play").textContent === "Play"));
show(0);
