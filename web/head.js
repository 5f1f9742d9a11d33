// What stands at the top of every page: its particulars, its warnings and the button to print it.
import { byId, definitions, html } from "./dom.js";

/** @param {string[]} warnings */
export function showWarnings(warnings) {
  byId("warnings").replaceChildren(...warnings.map((warning) => html("li", warning)));
  byId("warnings").hidden = warnings.length === 0;
}

/**
 * @param {string[][]} particulars Pairs of a name and a value.
 * @param {string[]} warnings
 */
export function showHead(particulars, warnings) {
  byId("particulars").append(...particulars.map((pair) => html("div", ...definitions([pair]))));
  showWarnings(warnings);
  document.getElementById("print")?.addEventListener("click", () => print());
}
