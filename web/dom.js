// Builds the elements of a page. Strings become text, never markup.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} tag Its name, and then any classes after full stops.
 * @param {...(string | Node)} children
 * @returns {HTMLElement}
 */
export function html(tag, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  element.classList.add(...classes);
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(string | Node)} children
 * @returns {SVGElement}
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/**
 * @param {string[][]} pairs Of a name and a value.
 * @returns {HTMLElement[]}
 */
export const definitions = (pairs) =>
  pairs.flatMap(([name, value]) => [html("dt", name), html("dd", value)]);

/**
 * @param {string} label
 * @param {() => void} action
 * @returns {HTMLElement}
 */
export function button(label, action) {
  const element = html("button", label);
  element.addEventListener("click", action);
  return element;
}

/**
 * @param {Element} group
 * @param {number} index Of the one button in it that is to look pressed.
 */
export function press(group, index) {
  group.querySelectorAll("button").forEach((each, i) => {
    each.setAttribute("aria-pressed", `${i === index}`);
  });
}

/** @param {number} share */
export const percent = (share) => `${Math.round(100 * share)}%`;

/**
 * @param {number} probability
 * @returns {string} Never rounded to certainty.
 */
export function chance(probability) {
  if (probability > 0.99) return ">99%";
  return probability < 0.01 ? "<1%" : percent(probability);
}

/** @param {string} word Such as "curtain_wall". */
export const capitalised = (word) => word[0].toUpperCase() + word.slice(1).replaceAll("_", " ");
