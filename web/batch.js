// The index of a batch: every site, visit and verdict, with a link to each report.
import { button, byId, capitalised, html, press } from "./dom.js";
import { showHead } from "./head.js";
import { Table } from "./table.js";

/**
 * @typedef {"located" | "ambiguous" | "not_found" | "failed" | "waiting"} Verdict
 * @typedef {{site: string, visit: string, status: Verdict, storey: string | null, reason: string,
 *   folder: string | null, line: number}
 *   & Record<"moved" | "missing" | "extra" | "warnings", number | null>} Survey
 */

/** @type {{manifest: string, warnings: string[], surveys: Survey[]}} */
const { manifest, warnings, surveys } = JSON.parse(byId("data").textContent ?? "");

/** @type {Record<Verdict, string>} */
const TONES = {
  located: "ok",
  ambiguous: "moved",
  not_found: "extra",
  failed: "missing",
  waiting: "unseen",
};

/** @param {Survey} survey */
function visitCell({ visit, folder }) {
  if (folder === null) return visit;
  const link = html("a", visit);
  link.setAttribute("href", `./${folder.split("/").map(encodeURIComponent).join("/")}/report.html`);
  return link;
}

/** @type {Table<Survey>} */
const table = new Table([
  { title: "Site", key: (survey) => survey.site },
  { title: "Visit", key: (survey) => survey.visit, cell: visitCell },
  {
    title: "Verdict",
    key: (survey) => survey.status,
    cell: ({ status }) => html(`span.badge.${TONES[status]}`, capitalised(status)),
  },
  { title: "Storey", key: (survey) => survey.storey },
  .../** @type {const} */ (["moved", "missing", "extra", "warnings"]).map((count) => ({
    title: count,
    key: (/** @type {Survey} */ survey) => survey[count],
    figure: true,
  })),
  {
    title: "Reason",
    key: ({ status, line, reason }) => (status === "failed" ? `Line ${line}: ${reason}` : reason),
  },
]);

const search = /** @type {HTMLInputElement} */ (byId("search"));
const filters = ["", ...Object.keys(TONES)].filter(
  (status) => !status || surveys.some((survey) => survey.status === status),
);
let chosen = 0;

/** @param {string} status Empty for all. */
const withStatus = (status) => surveys.filter((survey) => !status || survey.status === status);

function show() {
  const sought = search.value.trim().toLowerCase();
  const rows = withStatus(filters[chosen]).filter(({ site, visit }) =>
    `${site} ${visit}`.toLowerCase().includes(sought),
  );
  press(byId("verdicts"), chosen);
  table.show(rows);
  byId("more").textContent = rows.length > 0 ? "" : "No survey matches.";
}

/**
 * @param {string} status
 * @param {number} index
 */
function tile(status, index) {
  const item = button("", () => {
    chosen = index;
    show();
  });
  item.classList.add("tile", TONES[/** @type {Verdict} */ (status)] ?? "all");
  item.append(
    html("b", `${withStatus(status).length}`),
    html("span", capitalised(status || "all")),
  );
  return item;
}

document.title = `Surveys of ${manifest}`;
showHead(
  [
    ["Manifest", manifest],
    ["Sites", `${new Set(surveys.map(({ site }) => site)).size}`],
  ],
  warnings,
);
byId("verdicts").append(...filters.map(tile));
byId("surveys").append(table.element);
search.addEventListener("input", show);
show();
