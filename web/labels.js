// An inventory as a list that can be searched, and as dots on the plan.
import { byId, html, svg } from "./dom.js";
import { about } from "./shapes.js";
import { Table } from "./table.js";

/**
 * @typedef {{file: string, symbology: string, text: string, first_s: number | null,
 *   last_s: number | null, count: number, crop: string, role: string, location: string | null,
 *   listing: string | null, listed_location: string | null, storey: string | null,
 *   room: string | null, x: number | null, y: number | null, z: number | null}} Label
 * @typedef {{labels: Label[], missing: {text: string, location: string | null}[] | null}} Inventory
 * @typedef {Partial<Label> & {text: string}} Row A label, or an item that is missing.
 */

/** @type {Record<string, string>} */
const LISTING_TONES = {
  expected: "ok",
  misplaced: "moved",
  missing: "missing",
  unexpected: "extra",
  unlocated: "unseen",
};
const MOST_ROWS = 500;

/**
 * Characters that would be unseen, or would turn the text round, are shown by a sign or a number.
 * @param {string} text
 * @returns {HTMLElement}
 */
function codeText(text) {
  const parts = text.split(/([\p{Cc}\p{Cf}])/u).map((part, i) => {
    if (i % 2 === 0) return part;
    const point = part.codePointAt(0) ?? 0;
    const number = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
    const sign = html("kbd", point < 32 ? String.fromCodePoint(0x2400 + point) : number);
    sign.title = number;
    return sign;
  });
  return html("code", ...parts);
}

/** @param {Row} row */
function cropCell({ crop }) {
  if (!crop) return "";
  const image = /** @type {HTMLImageElement} */ (html("img.crop"));
  [image.src, image.alt, image.loading] = [crop, "The label", "lazy"];
  return image;
}

/** @param {Row} row */
function codeCell({ text, symbology, role, listing }) {
  const kind = [symbology, role === "location" && "location"].filter(Boolean).join(", ");
  const badge = listing ? [" ", html(`span.badge.${LISTING_TONES[listing]}`, listing)] : [];
  return html("div", codeText(text), html("small", kind, ...badge));
}

/** @param {Row} row */
function whereCell({ location, listed_location, listing, storey, room, x, y, z }) {
  const lines = [
    listed_location && listing !== "expected" && `listed at ${listed_location}`,
    [room, storey].filter(Boolean).join(", "),
    typeof x === "number" && [x, y, z].map((metres) => metres?.toFixed(2)).join(", "),
  ];
  return html(
    "div",
    location ? codeText(location) : "",
    ...lines.filter(Boolean).map((line) => html("small", `${line}`)),
  );
}

/**
 * @param {Inventory} inventory
 * @param {boolean} isWide
 * @returns {import("./table.js").Column<Row>[]}
 */
function labelColumns({ labels, missing }, isWide) {
  const isTimed = labels.some(({ first_s }) => first_s !== null);
  const isSomewhere = [...labels, ...(missing ?? [])].some(
    (row) => row.location || ("storey" in row && row.storey),
  );
  /** @type {[boolean, import("./table.js").Column<Row>][]} */
  const all = [
    [true, { title: "Label", key: (row) => row.symbology ?? null, cell: cropCell }],
    [true, { title: "Code", key: (row) => row.text, cell: codeCell }],
    [
      isSomewhere,
      { title: "Where", key: (row) => row.location ?? row.room ?? null, cell: whereCell },
    ],
    [isWide, { title: "File", key: (row) => row.file ?? null }],
    [isWide && isTimed, { title: "First, s", key: (row) => row.first_s ?? null, figure: true }],
    [isWide && isTimed, { title: "Last, s", key: (row) => row.last_s ?? null, figure: true }],
    [isWide, { title: "Seen", key: (row) => row.count ?? null, figure: true }],
  ];
  return all.filter(([isShown]) => isShown).map(([, column]) => column);
}

export class LabelList {
  field = /** @type {HTMLInputElement} */ (html("input"));
  /** @type {Row[]} Those that match the search. */
  found = [];
  /** @type {Row | undefined} */
  chosen;
  /** @type {Row[]} */
  #rows;
  #table;
  #count = html("small");
  #onChange;

  /**
   * @param {HTMLElement} parent
   * @param {Inventory} inventory
   * @param {(chosen?: Row) => void} [onChange] Given where the list stands beside a plan.
   */
  constructor(parent, inventory, onChange) {
    const missing = (inventory.missing ?? []).map(({ text, location }) => ({
      text,
      listing: "missing",
      listed_location: location,
    }));
    this.#rows = [...missing, ...inventory.labels];
    this.#onChange = onChange;
    this.#table = new Table(
      labelColumns(inventory, !onChange),
      onChange && ((row) => this.choose(row)),
    );
    Object.assign(this.field, { type: "search", placeholder: "Find a code, location or room" });
    this.field.setAttribute("aria-label", "Find a label");
    this.field.addEventListener("input", () => this.search(this.field.value));
    this.#count.setAttribute("role", "status");
    parent.classList.add("labels");
    parent.replaceChildren(html("div.search", this.field, this.#count), this.#table.element);
    this.#filter();
  }

  /** @param {string} words All of them must be found in a row. */
  search(words) {
    this.field.value = words;
    this.#filter();
    this.choose(this.found.length === 1 ? this.found[0] : undefined);
  }

  /** @param {Row | undefined} row */
  choose(row) {
    this.chosen = row;
    this.#table.mark(row);
    this.#onChange?.(row);
  }

  /**
   * @param {string | undefined} storey
   * @param {import("./viewport.js").Point} origin
   */
  draw(storey, origin) {
    const dots = this.found.flatMap((row) => {
      if (row.storey !== storey || typeof row.x !== "number") return [];
      const classes = [row.role, LISTING_TONES[row.listing ?? ""], row === this.chosen && "chosen"];
      const dot = svg(
        "path",
        { class: classes.filter(Boolean).join(" "), d: `M${about([row.x, row.y ?? 0], origin)}h0` },
        svg("title", {}, row.text),
      );
      dot.addEventListener("click", () => this.choose(row));
      return [dot];
    });
    const isChosen = (/** @type {Element} */ dot) => Number(dot.classList.contains("chosen"));
    byId("label-layer").replaceChildren(...dots.sort((a, b) => isChosen(a) - isChosen(b)));
  }

  #filter() {
    const words = this.field.value.toLowerCase().split(" ").filter(Boolean);
    this.found = this.#rows.filter((row) => {
      const texts = [row.text, row.location, row.listed_location, row.room, row.storey, row.file];
      const kinds = [row.listing, row.role, row.symbology?.toLowerCase()];
      const all = texts.join("\n").toLowerCase();
      return words.every((word) => all.includes(word) || kinds.includes(word));
    });
    this.#table.show(this.found.slice(0, MOST_ROWS));
    const cut = this.found.length > MOST_ROWS ? `; the first ${MOST_ROWS} are shown` : "";
    this.#count.textContent = `${this.found.length} of ${this.#rows.length}${cut}`;
  }
}

/**
 * Pans to a label, and zooms in unless the view is close already.
 * @param {import("./plan_view.js").PlanView} plan
 * @param {Row} row
 */
export function goToLabel({ viewport, origin }, { x, y }) {
  const [left, low] = about([x ?? 0, y ?? 0], origin);
  viewport.show({ min: [left - 5, low - 5], max: [left + 5, low + 5] });
}
