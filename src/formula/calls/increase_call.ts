import { Counter, type CounterRules } from "../../kernels/arithmetic/counter.ts";
import type { Call, Row, RunReader, RunWriter } from "./call.ts";
import { Revisable } from "./revisable.ts";

/**
 * The increase of a counter, which is a rolling sum of its rises.
 * @internal
 */
export class IncreaseCall implements Call {
  readonly #rules: CounterRules;
  readonly #rises: Call;
  readonly #state = new Revisable(() => new Counter());

  constructor(rules: CounterRules, rises: Call) {
    this.#rules = rules;
    this.#rises = rises;
  }

  take(row: Row): void {
    const current = this.#state.moveTo(row);
    const { earlier } = this.#state;
    current.hasSample = earlier.hasSample;
    current.last = earlier.last;
    row.x = current.riseTo(row.x, this.#rules);
    this.#rises.take(row);
  }

  undo(): void {
    this.#state.undo();
    this.#rises.undo();
  }

  write(writer: RunWriter): void {
    this.#rises.write(writer);
    for (const { hasSample, last } of this.#state.both) writer.floats([Number(hasSample), last]);
  }

  read(reader: RunReader, rows: number): void {
    this.#rises.read(reader, rows);
    for (const counter of this.#state.both) {
      counter.hasSample = reader.float() === 1;
      counter.last = reader.float();
    }
  }
}
