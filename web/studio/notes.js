// The list of notes, in which they are written.
import { button, byId, html } from "../dom.js";
import { elapsed } from "./timeline.js";

/**
 * @param {import("./editor.js").Editor} editor
 * @param {import("./api.js").Note} note
 * @param {number} index
 * @returns {HTMLElement}
 */
function item(editor, { id, moment }, index) {
  const text = /** @type {HTMLTextAreaElement} */ (html("textarea"));
  text.setAttribute("aria-label", `Note ${index + 1}`);
  text.addEventListener("input", () => editor.changeNote(id, { text: text.value }, id));
  const visit = button(`${index + 1}`, () => {
    if (moment !== null) editor.selectMoment(moment);
    editor.showStorey(
      editor.scene.storeys.findIndex((each) => each?.name === editor.notes[index].storey),
    );
  });
  visit.setAttribute("aria-label", `Go to note ${index + 1}`);
  const remove = button("Remove", () => editor.changeNote(id, null));
  const element = html("li", visit, html("small"), remove, text);
  element.dataset.id = id;
  return element;
}

/** @param {import("./editor.js").Editor} editor */
export function drawNotes(editor) {
  const { notes, scene } = editor;
  const list = byId("notes");
  const items = () => [...list.querySelectorAll("li")];
  // The fields are kept while the notes stay the same, as someone may be typing in one.
  if (`${items().map(({ dataset }) => dataset.id)}` !== `${notes.map(({ id }) => id)}`) {
    list.replaceChildren(...notes.map((note, i) => item(editor, note, i)));
  }
  items().forEach(({ children }, i) => {
    const { text, moment, x, y } = notes[i];
    const field = /** @type {HTMLTextAreaElement} */ (children[3]);
    if (field.value !== text) field.value = text;
    children[1].textContent = `${moment === null ? "" : `${elapsed(scene, moment)}, `}at ${x.toFixed(1)}, ${y.toFixed(1)}`;
  });
}

export function focusLastNote() {
  [...byId("notes").querySelectorAll("textarea")].at(-1)?.focus();
}
