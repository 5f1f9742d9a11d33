// The parts of a broken path, and the survey's placements of the selected one as thumbnails.
import { button, byId, chance, html, press, svg } from "../dom.js";
import { boundsOf } from "../shapes.js";
import { captureShapes } from "./stage.js";
import { clock } from "./timeline.js";

/**
 * @param {import("./api.js").Scene} scene
 * @param {import("./api.js").Part} part
 * @param {import("./api.js").Layout} layout
 * @returns {SVGElement} With enough of the storey round it to tell where it is.
 */
function thumbnail({ storeys }, part, layout) {
  const own = boundsOf(layout.points, 0);
  const margin = 1.5 * Math.max(own.max[0] - own.min[0], own.max[1] - own.min[1]);
  const { bounds } = storeys[layout.storey];
  const [left, bottom] = own.min.map(
    (value, i) => Math.min(value, Math.max(value - margin, bounds.min[i])) - 1,
  );
  const [right, top] = own.max.map(
    (value, i) => Math.max(value, Math.min(value + margin, bounds.max[i])) + 1,
  );
  const shapes = captureShapes(part, layout, Math.ceil(layout.points.length / 600));
  return svg(
    "svg",
    {
      class: "drawing",
      viewBox: `${left} ${-top} ${right - left} ${top - bottom}`,
      "aria-hidden": "true",
    },
    svg(
      "g",
      { class: "active", transform: "scale(1 -1)" },
      svg("use", { href: `#storey-${layout.storey}` }),
      ...shapes,
    ),
  );
}

export class Rivals {
  #editor;
  #onChoice;
  #partDrawn = -1;

  /**
   * @param {import("./editor.js").Editor} editor
   * @param {() => void} onChoice
   */
  constructor(editor, onChoice) {
    this.#editor = editor;
    this.#onChoice = onChoice;
    const { parts } = editor.scene;
    const start = Math.min(...parts.map(({ times }) => times[0]));
    byId("parts-section").hidden = parts.length === 1;
    parts.forEach(({ times }, i) => {
      const choice = button(
        `${clock(times[0] - start)} to ${clock(times[times.length - 1] - start)}`,
        () => {
          editor.selectPart(i);
          onChoice();
        },
      );
      choice.style.order = `${parts.filter((other) => other.times[0] < times[0]).length}`;
      byId("parts").append(choice);
    });
  }

  draw() {
    const { part, partIndex, draft, layout, scene } = this.#editor;
    if (partIndex !== this.#partDrawn) {
      byId("rivals").replaceChildren(...part.rivals.map((_, rank) => this.#choice(rank)));
      this.#partDrawn = partIndex;
    }
    const isByHand = draft.byHand[partIndex] !== null;
    const isSettled = isByHand || part.status === "located";
    press(
      byId("rivals"),
      isSettled ? part.rivals.findIndex((rival) => rival.layout.points === layout.points) : -1,
    );
    press(byId("parts"), partIndex);
    [...byId("parts").children].forEach((choice, i) => {
      choice.className = draft.byHand[i] ? "located" : scene.parts[i].status;
    });
    byId("automatic").hidden = !isByHand;
    byId("placed-by").textContent = isByHand
      ? "Placed by hand."
      : isSettled
        ? "Placed by the survey."
        : `The survey is not sure. ${part.rivals.length > 0 ? "Choose one, or drag" : "Drag"} it into place.`;
  }

  /** @param {number} rank */
  #choice(rank) {
    const { part, scene } = this.#editor;
    const { layout, probability } = part.rivals[rank];
    const choice = button("", () => {
      this.#editor.lay(rank === 0 && part.status === "located" ? null : layout);
      this.#onChoice();
    });
    const storey = scene.storeys.length > 1 ? scene.storeys[layout.storey].name : "";
    choice.append(
      thumbnail(scene, part, layout),
      html("b", `${rank + 1}`),
      html("small", storey),
      html("span", chance(probability)),
    );
    if (rank < 9) choice.setAttribute("aria-keyshortcuts", `${rank + 1}`);
    return choice;
  }
}
