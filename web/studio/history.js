// Undo and redo, over states that are never changed in place.

const MOST_STEPS = 200;

/** @template T */
export class History {
  /** @type {T[]} */
  #states;
  #index = 0;
  /** @type {unknown} */
  #lastAct;

  /** @param {T} first */
  constructor(first) {
    this.#states = [first];
  }

  get now() {
    return this.#states[this.#index];
  }
  get canUndo() {
    return this.#index > 0;
  }
  get canRedo() {
    return this.#index + 1 < this.#states.length;
  }

  /**
   * @param {T} state
   * @param {unknown} [act] The states of one act, such as a drag, are one step.
   */
  push(state, act) {
    const continues = act !== undefined && act === this.#lastAct;
    this.#states = [...this.#states.slice(0, this.#index + Number(!continues)), state];
    this.#states = this.#states.slice(-MOST_STEPS);
    this.#index = this.#states.length - 1;
    this.#lastAct = act;
  }

  /** @param {T} state Stands for the present one from now on. */
  amend(state) {
    this.#states[this.#index] = state;
  }

  /** The present state is kept, though its act may go on. */
  endAct() {
    this.#lastAct = undefined;
  }

  /** @param {unknown} act Is forgotten, if it was the last. */
  cancel(act) {
    if (act !== this.#lastAct) return;
    this.#states.pop();
    this.step(-1);
  }

  /** @param {1 | -1} way */
  step(way) {
    this.#index = Math.min(Math.max(this.#index + way, 0), this.#states.length - 1);
    this.#lastAct = undefined;
  }
}
