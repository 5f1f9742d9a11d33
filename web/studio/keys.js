// The keyboard. A button states its own keys, in `aria-keyshortcuts`.

/** @type {Record<string, import("./api.js").Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const NUDGE = 3; // Pixels, so that zooming in makes it finer.

/**
 * @param {KeyboardEvent} event
 * @returns {string} Such as "Control+Shift+Z".
 */
function nameOf({ key, ctrlKey, metaKey, shiftKey }) {
  const isLetter = key.toLowerCase() !== key.toUpperCase();
  return `${ctrlKey || metaKey ? "Control+" : ""}${shiftKey && isLetter ? "Shift+" : ""}${key.toUpperCase()}`;
}

/**
 * @param {import("./editor.js").Editor} editor
 * @param {import("../viewport.js").Viewport} viewport
 */
export function listenToKeys(editor, viewport) {
  /** @type {(event: KeyboardEvent) => (() => void) | undefined} */
  const actionFor = (event) => {
    const name = nameOf(event);
    if (
      (event.target instanceof HTMLTextAreaElement ||
        event.target === document.getElementById("radius")) &&
      name !== "Control+S"
    ) {
      return event.key === "Escape" ? () => document.getElementById("view")?.focus() : undefined;
    }
    const arrow = event.shiftKey ? ARROWS[event.key] : undefined;
    const pace = NUDGE / viewport.zoom;
    if (arrow)
      return () => editor.drag(editor.layout, [pace * arrow[0], pace * arrow[1]], editor.mark);
    const step = { ",": -1, ".": 1, "<": -20, ">": 20 }[name];
    if (step) return () => editor.selectMark(editor.mark + step);
    const owner = [...document.querySelectorAll("button")].find((each) =>
      each.getAttribute("aria-keyshortcuts")?.split(" ").includes(name),
    );
    return owner && (() => owner.click());
  };
  /** @param {KeyboardEvent} event */
  const press = (event) => {
    const action = event.altKey ? undefined : actionFor(event);
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  };
  addEventListener("keydown", press, { capture: true });
}
