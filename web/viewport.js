// Pans and zooms a drawing whose units are metres and whose y axis points up.

/** @typedef {[number, number]} Point */
/** @typedef {{min: Point, max: Point}} Bounds */

export class Viewport {
  /** Pixels a metre. */
  zoom = 1;
  /** While something on the drawing is dragged, the drawing stays. */
  held = false;
  /** @type {Point} */
  #centre = [0, 0];
  /** @type {Map<number, Point>} Where each finger or button that is down last was. */
  #pointers = new Map();
  #element;
  #onChange;

  /**
   * @param {Element} element
   * @param {() => void} onChange
   */
  constructor(element, onChange) {
    this.#element = element;
    this.#onChange = onChange;
    const svg = /** @type {SVGSVGElement} */ (element);
    svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoomBy(Math.exp(-event.deltaY / 400), this.pointAt(event));
    });
    svg.addEventListener("pointerdown", (event) => {
      this.#pointers.set(event.pointerId, [event.clientX, event.clientY]);
    });
    svg.addEventListener("keydown", (event) => this.#press(event));
    addEventListener("pointermove", (event) => this.#drag(event));
    addEventListener("pointerup", (event) => this.#pointers.delete(event.pointerId));
    addEventListener("pointercancel", (event) => this.#pointers.delete(event.pointerId));
    new ResizeObserver(onChange).observe(element);
  }

  /** @returns {string} The SVG transform from metres to pixels. */
  get transform() {
    const [x, y] = this.toScreen([0, 0]);
    return `matrix(${this.zoom} 0 0 ${-this.zoom} ${x} ${y})`;
  }

  /**
   * @param {Point} point
   * @returns {Point}
   */
  toScreen([x, y]) {
    const { width, height } = this.#element.getBoundingClientRect();
    return [
      width / 2 + (x - this.#centre[0]) * this.zoom,
      height / 2 - (y - this.#centre[1]) * this.zoom,
    ];
  }

  /**
   * @param {MouseEvent} event
   * @returns {Point}
   */
  pointAt(event) {
    const { left, top } = this.#element.getBoundingClientRect();
    const [x, y] = this.toScreen([0, 0]);
    return [(event.clientX - left - x) / this.zoom, (y - event.clientY + top) / this.zoom];
  }

  /** @param {Bounds} bounds */
  show({ min, max }) {
    const { width, height } = this.#element.getBoundingClientRect();
    this.zoom = 0.88 * Math.min(width / (max[0] - min[0] + 1), height / (max[1] - min[1] + 1));
    this.#centre = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2];
    this.#onChange();
  }

  /**
   * @param {number} factor
   * @param {Point} fixed The point that stays where it is.
   */
  zoomBy(factor, [x, y] = this.#centre) {
    const zoom = Math.min(Math.max(this.zoom * factor, 0.05), 2000);
    const shrink = this.zoom / zoom;
    this.#centre = [x + (this.#centre[0] - x) * shrink, y + (this.#centre[1] - y) * shrink];
    this.zoom = zoom;
    this.#onChange();
  }

  /**
   * @param {number} right Pixels.
   * @param {number} down
   */
  #slide(right, down) {
    this.#centre = [this.#centre[0] - right / this.zoom, this.#centre[1] + down / this.zoom];
    this.#onChange();
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    const from = this.#pointers.get(event.pointerId);
    if (!from) return;
    /** @type {Point} */
    const to = [event.clientX, event.clientY];
    const other = [...this.#pointers.values()].find((point) => point !== from);
    this.#pointers.set(event.pointerId, to);
    if (this.held) return;
    this.#slide((to[0] - from[0]) / this.#pointers.size, (to[1] - from[1]) / this.#pointers.size);
    if (!other) return;
    const span = (/** @type {Point} */ [x, y]) => Math.hypot(x - other[0], y - other[1]) + 1;
    this.zoomBy(span(to) / span(from));
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowLeft: () => this.#slide(60, 0),
      ArrowRight: () => this.#slide(-60, 0),
      ArrowUp: () => this.#slide(0, 60),
      ArrowDown: () => this.#slide(0, -60),
      "+": () => this.zoomBy(1.4),
      "-": () => this.zoomBy(1 / 1.4),
    };
    if (!(event.key in actions) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    actions[event.key]();
  }
}
