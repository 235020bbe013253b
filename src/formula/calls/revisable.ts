import type { Row } from "./call.ts";

/**
 * A small state that follows from the one before it, with what it takes to revise its newest row or undo a change. The
 * states change places, so that none is copied or thrown away.
 * @internal
 */
export class Revisable<State> {
  /** The state before the newest row, and the one after it. */
  earlier: State;
  current: State;
  /** The same two before the change under way. */
  #lostEarlier: State;
  #lostCurrent: State;
  /** Four are enough, since only three must be kept while one is written. */
  readonly #states: State[];
  readonly #create: () => State;

  /** `create` gives the state before any row. */
  constructor(create: () => State) {
    this.#create = create;
    this.#states = [create(), create()];
    this.earlier = this.#lostEarlier = this.#states[0];
    this.current = this.#lostCurrent = this.#states[1];
  }

  /** Makes room for a row. It gives the new `current`, all of which must then be written from `earlier`. */
  moveTo(row: Row): State {
    if (row.depth === 0) {
      this.#lostEarlier = this.earlier;
      this.#lostCurrent = this.current;
    }
    if (!row.isRevision) this.earlier = this.current;
    this.current = this.#freeState();
    return this.current;
  }

  undo(): void {
    this.earlier = this.#lostEarlier;
    this.current = this.#lostCurrent;
  }

  /** In the order in which a snapshot has them. */
  get both(): [earlier: State, current: State] {
    return [this.earlier, this.current];
  }

  #freeState(): State {
    const states = this.#states;
    for (let place = 0; place < states.length; place++) {
      const state = states[place];
      if (state !== this.earlier && state !== this.#lostEarlier && state !== this.#lostCurrent) return state;
    }
    states.push(this.#create());
    return states[states.length - 1];
  }
}
