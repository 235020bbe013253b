import { riseOf } from "../../kernels/arithmetic/gauge.ts";
import type { CallSettings } from "../settings.ts";
import type { Call, Row } from "./call.ts";
import { TotalCall } from "./total_call.ts";

/** The last sample so far, if there is one. */
class LastSample {
  exists = false;
  value = 0;

  copy(other: LastSample): void {
    this.exists = other.exists;
    this.value = other.value;
  }
}

/**
 * The increase of a counter, which is a rolling sum of its rises.
 * @internal
 */
export class IncreaseCall implements Call {
  readonly #rises: TotalCall;
  readonly #skipsGaps: boolean;
  /** Before the newest row, and after it. */
  readonly #earlier = new LastSample();
  readonly #current = new LastSample();
  /** The same two before the change under way. */
  readonly #lostEarlier = new LastSample();
  readonly #lostCurrent = new LastSample();

  constructor(settings: CallSettings) {
    this.#rises = new TotalCall(settings);
    this.#skipsGaps = settings.skipsGaps;
  }

  take(row: Row): void {
    const earlier = this.#earlier;
    const current = this.#current;
    const sample = row.x;
    if (row.depth === 0) {
      this.#lostEarlier.copy(earlier);
      this.#lostCurrent.copy(current);
    }
    if (row.isRevision) current.copy(earlier);
    else earlier.copy(current);
    if (sample === sample) row.x = earlier.exists ? riseOf(sample, earlier.value) : 0;
    if (sample === sample || !this.#skipsGaps) {
      current.exists = true;
      current.value = sample;
    }
    this.#rises.take(row);
  }

  undo(count: number, row: Row): void {
    this.#earlier.copy(this.#lostEarlier);
    this.#current.copy(this.#lostCurrent);
    this.#rises.undo(count, row);
  }

  save(): Float64Array {
    const samples = [this.#earlier, this.#current].flatMap(({ exists, value }) => [Number(exists), value]);
    return Float64Array.from([...this.#rises.save(), ...samples]);
  }

  savedLength(rows: number): number {
    return this.#rises.savedLength(rows) + 4;
  }

  load(saved: Float64Array, rows: number): boolean {
    const [hasEarlier, earlier, hasCurrent, current] = saved.subarray(-4);
    Object.assign(this.#earlier, { exists: hasEarlier === 1, value: earlier });
    Object.assign(this.#current, { exists: hasCurrent === 1, value: current });
    return this.#rises.load(saved.subarray(0, -4), rows);
  }
}
