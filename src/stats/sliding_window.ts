import { CREATE, QUERY } from "../common/checks/actions.ts";
import { checkCallback, complaint, refuseOptions, startCreating } from "../common/checks/arguments.ts";
import { FLOAT64_TYPE } from "../common/dtypes.ts";
import { DataTypeError } from "../common/errors.ts";
import { ItemBuffer } from "../ring/item_buffer.ts";
import { ItemRing } from "../ring/item_ring.ts";
import { createRing } from "../ring/sample_buffer.ts";
import { SteadySumWindow } from "../windows/steady_sum_window.ts";
import { SummaryWindow } from "../windows/summary_window.ts";

/** The options of `SlidingWindow`. */
export interface SlidingWindowOptions<T, R> {
  /** Gets a copy of the window, oldest first. */
  aggregate?: (window: T[]) => R;
}

/** The ring of numbers has this much room beyond twice its contents, so that a short window gets only one. */
const SPARE_SLOTS = 1024;

function asNumber(value: unknown): number {
  return typeof value === "number" ? value : NaN;
}

/**
 * A window of any values with an aggregate of your own, and for numbers moving figures that cannot drift.
 *
 * | Call | Cost |
 * | --- | --- |
 * | `add` | O(1), or O(length) with an aggregate |
 * | `movingSum`, `movingAverage`, `movingMin`, `movingMax` | Amortised O(1) |
 *
 * ```ts
 * import { SlidingWindow } from "numring";
 *
 * const words = new SlidingWindow(2, { aggregate: (window: string[]) => window.join(" ") });
 * console.log(["to", "be", "or"].map((word) => words.add(word)).join(", ")); // to, to be, be or
 * ```
 */
export class SlidingWindow<T = number, R = undefined> extends ItemBuffer<T> {
  readonly #ring: ItemRing<T>;
  readonly #aggregate: ((window: T[]) => R) | undefined;
  /** Made when a moving figure is first asked for. */
  #summary: SummaryWindow | undefined;
  #nonNumbers = 0;

  /** Makes a window of `capacity` values. */
  constructor(capacity: number, options?: SlidingWindowOptions<T, R>) {
    const owner = startCreating("SlidingWindow", options, ["aggregate"]);
    const aggregate = checkCallback(owner, CREATE, "aggregate", options?.aggregate);
    const ring = new ItemRing<T>(owner, capacity);
    super(ring);
    this.#ring = ring;
    this.#aggregate = aggregate;
  }

  /** Adds a value, dropping the oldest when full, and gives the aggregate of the new window, if there is one. */
  add(value: T): R {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    // The aggregate runs first, so that one that throws changes nothing.
    const result = this.#aggregate?.([...this.toArray().slice(this.isFull ? 1 : 0), value]);
    if (this.isFull && typeof this.peek() !== "number") this.#nonNumbers--;
    if (typeof value !== "number") this.#nonNumbers++;
    this.#ring.push(value);
    // Its storage is full, but the window is not: the next query makes a larger one.
    if (this.#summary !== undefined && this.#summary.ring.size < this.length) this.#summary = undefined;
    this.#summary?.append(asNumber(value));
    return result as R;
  }

  /** The same as `add`, under the name that the other buffers have. */
  append(value: T): R {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    return this.add(value);
  }

  /** The aggregate of the window. `undefined` when empty, or without one. */
  getAggregate(): R | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.isEmpty ? undefined : this.#aggregate?.(this.toArray());
  }

  /** The sum of the window. `undefined` when empty. */
  movingSum(): number | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#figures()?.sums.sum();
  }

  /** The mean of the window. `undefined` when empty. */
  movingAverage(): number | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#figures()?.sums.mean();
  }

  /** The smallest value: NaN while one is held, `undefined` when empty. */
  movingMin(): number | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#figures()?.extreme("min");
  }

  /** The largest value: NaN while one is held, `undefined` when empty. */
  movingMax(): number | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#figures()?.extreme("max");
  }

  /** Removes every value. */
  override clear(): void {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    super.clear();
    this.#summary = undefined;
    this.#nonNumbers = 0;
  }

  #figures(): SummaryWindow | undefined {
    if (this.#nonNumbers > 0) {
      const other = this.toArray().find((value) => typeof value !== "number");
      throw complaint(DataTypeError, this.#ring.owner, QUERY, "every value must be a number", other);
    }
    return this.isEmpty ? undefined : this.#summary ??= this.#startSummary();
  }

  #startSummary(): SummaryWindow {
    const size = Math.min(this.capacity, 2 * this.length + SPARE_SLOTS);
    const ring = createRing(this.#ring.owner, FLOAT64_TYPE, size, "auto");
    const summary = new SummaryWindow(new SteadySumWindow(ring));
    for (const value of this) summary.append(value as number);
    return summary;
  }
}
