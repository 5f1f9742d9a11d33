// A table whose rows can be sorted by any column, and chosen.
import { button, html } from "./dom.js";

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: Row) => string | number | null} key What it is sorted by. Null comes last.
 * @property {(row: Row) => string | Node} [cell] What is shown, if not the key.
 * @property {boolean} [figure] Set to the right, and sorted largest first.
 */

/** @template Row */
export class Table {
  element = html("table");
  /** @type {Map<Row, HTMLElement>} */
  #lines = new Map();
  #body = html("tbody");
  #columns;
  #onChoose;

  /**
   * @param {Column<Row>[]} columns
   * @param {(row: Row) => void} [onChoose]
   */
  constructor(columns, onChoose) {
    this.#columns = columns;
    this.#onChoose = onChoose;
    const heads = columns.map((column) => {
      const head = html(column.figure ? "th.figure" : "th");
      head.append(button(column.title, () => this.#sort(column, head)));
      return head;
    });
    this.element.append(html("thead", html("tr", ...heads)), this.#body);
  }

  /** @param {Row[]} rows */
  show(rows) {
    this.#lines = new Map(rows.map((row) => [row, this.#line(row)]));
    this.element.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
    this.#body.replaceChildren(...this.#lines.values());
    return this;
  }

  /** @param {Row | undefined} chosen */
  mark(chosen) {
    for (const [row, line] of this.#lines) line.classList.toggle("chosen", row === chosen);
    this.#body.querySelector(".chosen")?.scrollIntoView({ block: "nearest" });
  }

  /** @param {Row} row */
  #line(row) {
    const cells = this.#columns.map(({ key, cell, figure }) =>
      html(figure ? "td.figure" : "td", cell ? cell(row) : `${key(row) ?? ""}`),
    );
    const line = html("tr", ...cells);
    const choose = this.#onChoose;
    if (!choose) return line;
    line.tabIndex = 0;
    line.addEventListener("click", () => choose(row));
    line.addEventListener("keydown", (event) => event.key === "Enter" && choose(row));
    return line;
  }

  /**
   * @param {Column<Row>} column
   * @param {HTMLElement} head
   */
  #sort({ key, figure }, head) {
    const before = head.getAttribute("aria-sort");
    const sign = (before ? before === "ascending" : figure) ? -1 : 1;
    this.element.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
    head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const sorted = [...this.#lines].sort(([first], [second]) => {
      const [a, b] = [key(first), key(second)];
      if (a === null || b === null) return Number(a === null) - Number(b === null);
      return (
        sign * (typeof a === "string" ? a.localeCompare(`${b}`, [], { numeric: true }) : a - +b)
      );
    });
    this.#body.replaceChildren(...sorted.map(([, line]) => line));
  }
}
