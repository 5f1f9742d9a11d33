// The progress page: a timeline of visits, and for the chosen one its plan, shares and changes.
import { button, byId, capitalised, html, percent, press, svg } from "./dom.js";
import { showHead } from "./head.js";
import { about, area, boundsOf, figure, pin } from "./shapes.js";
import { Table } from "./table.js";

/**
 * @typedef {import("./viewport.js").Point} Point
 * @typedef {"ok" | "moved" | "missing" | "unseen"} State
 * @typedef {{storey: string, kind: string, total: number, built: number, removed: number,
 *   corrected: number} & Record<State, number>} Share
 * @typedef {{storey: string, id: string, name: string, kind: string, change: string,
 *   middle: Point}} Change
 * @typedef {{name: string, date: string | null, shares: Share[], changes: Change[]}} Visit
 * @typedef {{storey: string, kind: string, outline: Point[][], states: (string | null)[]}} Shape
 * @typedef {{plan: string, warnings: string[], visits: Visit[], shapes: Shape[]}} History
 */

/** @type {Record<State, string>} */
const STATES = {
  ok: "Stands as planned",
  moved: "Stands out of tolerance",
  missing: "Missing",
  unseen: "Not yet seen",
};
const STATE_NAMES = /** @type {State[]} */ (Object.keys(STATES));

/** @type {History} */
const { plan, warnings, visits, shapes } = JSON.parse(byId("data").textContent ?? "");
const origin = shapes[0]?.outline[0]?.[0] ?? [0, 0];

/**
 * @param {Share[]} shares
 * @param {State | "total"} part
 */
const sum = (shares, part) => shares.reduce((total, share) => total + share[part], 0);

/** @param {Share[]} shares */
const standing = (shares) =>
  (sum(shares, "ok") + sum(shares, "moved")) / (sum(shares, "total") || 1);

/** @param {Share[]} shares */
function stack(shares) {
  const parts = STATE_NAMES.map((state) => {
    const part = html(`i.${state}`);
    part.style.flex = `${sum(shares, state)}`;
    part.title = `${STATES[state]}: ${sum(shares, state)}`;
    return part;
  });
  return html("span.stack", ...parts);
}

/** @type {import("./table.js").Column<Share>[]} */
const SHARE_COLUMNS = [
  { title: "Kind", key: (share) => `${capitalised(share.kind)}s, ${share.total}` },
  { title: "State", key: (share) => share.ok / share.total, cell: (share) => stack([share]) },
  {
    title: "Stands",
    key: (share) => standing([share]),
    cell: (share) => percent(standing([share])),
    figure: true,
  },
  .../** @type {const} */ (["built", "removed", "corrected"]).map((change) => ({
    title: change,
    key: (/** @type {Share} */ share) => share[change],
    cell: (/** @type {Share} */ share) =>
      share[change] > 0
        ? html(
            "span",
            `${share[change]}`,
            html("small", ` (${percent(share[change] / share.total)})`),
          )
        : "",
    figure: true,
  })),
];

/**
 * @param {string} storey
 * @param {number} index Of the visit.
 * @returns {HTMLElement}
 */
function storeySection(storey, index) {
  /** @param {{storey: string}} each */
  const isHere = (each) => each.storey === storey;
  const changes = visits[index].changes.filter(isHere);
  const own = shapes.filter(isHere);
  const drawn = own
    .filter(({ states }) => states[index])
    .map(({ outline, states, kind }) =>
      svg("g", { class: `element ${states[index]} ${kind}` }, area(outline, origin, "body")),
    );
  const corners = own.flatMap(({ outline }) => outline.flat().map((point) => about(point, origin)));
  const list = new Table([
    { title: "No.", key: (/** @type {Change} */ each) => changes.indexOf(each) + 1 },
    { title: "Change", key: (each) => capitalised(each.change) },
    {
      title: "Element",
      key: (each) => each.name || each.id,
      cell: (each) =>
        html(
          "div",
          each.name || capitalised(each.kind),
          html(
            "small",
            each.kind === "extra_wall"
              ? `at ${each.middle.map((value) => value.toFixed(1)).join(", ")}`
              : each.id,
          ),
        ),
    },
  ]);
  return html(
    "section.storey",
    html("h2", storey),
    figure(
      boundsOf(corners, 1),
      drawn,
      changes.map((each, i) => [about(each.middle, origin), pin(`${i + 1}`, "")]),
    ),
    html(
      "div",
      new Table(SHARE_COLUMNS).show(visits[index].shares.filter(isHere)).element,
      html(
        "h3",
        index === 0
          ? "This is the first visit"
          : `${changes.length || "No"} change${changes.length === 1 ? "" : "s"} found`,
      ),
      changes.length > 0 ? list.show(changes).element : "",
    ),
  );
}

/** @param {number} index */
function showVisit(index) {
  press(byId("timeline"), index);
  const names = new Set(shapes.map((shape) => shape.storey));
  byId("storeys").replaceChildren(...[...names].map((name) => storeySection(name, index)));
}

/**
 * @param {Visit} visit
 * @param {number} index
 */
function stop({ name, date, shares, changes }, index) {
  const kinds = [...new Set(changes.map((each) => each.change))];
  const counts = kinds.map(
    (kind) => `${changes.filter((each) => each.change === kind).length} ${kind}`,
  );
  const item = button("", () => showVisit(index));
  item.append(
    html("span", date ? `${date.slice(0, 10)} · ${name}` : name),
    html("span", html("b", percent(standing(shares))), " seen to stand"),
    stack(shares),
    html("small", counts.join(", ") || (index === 0 ? "First visit" : "No change")),
  );
  return item;
}

document.title = `Progress on ${plan}`;
showHead(
  [
    ["Plan", plan],
    ["Visits", `${visits.length}`],
  ],
  warnings,
);
byId("timeline").append(...visits.map(stop));
byId("keys").append(
  ...STATE_NAMES.map((state) => html(`span.badge.${state}`, STATES[state])),
  html("span.badge.extra", "Not on the plan"),
  "What a visit did not see keeps its last known state.",
);
showVisit(visits.length - 1);
