import { Counter, type CounterRules } from "../../kernels/arithmetic/counter.ts";
import type { CallSettings } from "../settings.ts";
import type { Call, Row } from "./call.ts";
import { TotalCall } from "./total_call.ts";

/** The last sample so far, if there is one. */
class LastSample extends Counter {
  copy(other: LastSample): void {
    this.hasSample = other.hasSample;
    this.last = other.last;
  }
}

/**
 * The increase of a counter, which is a rolling sum of its rises.
 * @internal
 */
export class IncreaseCall implements Call {
  readonly #rises: TotalCall;
  readonly #rules: CounterRules;
  /** Before the newest row, and after it. */
  readonly #earlier = new LastSample();
  readonly #current = new LastSample();
  /** The same two before the change under way. */
  readonly #lostEarlier = new LastSample();
  readonly #lostCurrent = new LastSample();

  constructor(settings: CallSettings) {
    this.#rises = new TotalCall(settings);
    this.#rules = settings;
  }

  take(row: Row): void {
    const earlier = this.#earlier;
    const current = this.#current;
    if (row.depth === 0) {
      this.#lostEarlier.copy(earlier);
      this.#lostCurrent.copy(current);
    }
    if (row.isRevision) current.copy(earlier);
    else earlier.copy(current);
    row.x = current.riseTo(row.x, this.#rules);
    this.#rises.take(row);
  }

  undo(count: number, row: Row): void {
    this.#earlier.copy(this.#lostEarlier);
    this.#current.copy(this.#lostCurrent);
    this.#rises.undo(count, row);
  }

  save(): Float64Array {
    const samples = [this.#earlier, this.#current].flatMap(({ hasSample, last }) => [Number(hasSample), last]);
    return Float64Array.from([...this.#rises.save(), ...samples]);
  }

  savedLength(rows: number): number {
    return this.#rises.savedLength(rows) + 4;
  }

  load(saved: Float64Array, rows: number): boolean {
    const [hasEarlier, earlier, hasCurrent, current] = saved.subarray(-4);
    Object.assign(this.#earlier, { hasSample: hasEarlier === 1, last: earlier });
    Object.assign(this.#current, { hasSample: hasCurrent === 1, last: current });
    return this.#rises.load(saved.subarray(0, -4), rows);
  }
}
