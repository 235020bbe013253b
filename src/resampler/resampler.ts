import { ADVANCE, APPEND, CREATE, EXTEND, QUERY, RESTORE } from "../common/checks/actions.ts";
import { checkCallback, complaint, ownerNamed, refuseOptions, startCreating } from "../common/checks/arguments.ts";
import type { Time } from "../common/checks/times.ts";
import type { PlainArray, Reading } from "../common/dtypes.ts";
import { ConfigurationError, UnsupportedError } from "../common/errors.ts";
import type { RowKey } from "../common/key_table.ts";
import type { BucketFigures } from "../figures/buckets.ts";
import { byteReaderOf, restoreWith, type Snapshot } from "../ring/snapshots.ts";
import type { ColumnName, TableOf } from "../tables/table.ts";
import type { Calendar } from "../time/calendar.ts";
import type { EvenCuts } from "../time/cuts.ts";
import { Buckets } from "./buckets.ts";
import type { Figures as AnyBucket } from "./open_bucket.ts";
import { OPTIONS, planOf, type ResamplerSettings } from "./plan.ts";
import { readRow, readRows, readTime } from "./rows.ts";
import { FORMAT, load, readArguments, save } from "./snapshot.ts";

/**
 * A bucket of a `Resampler`: its `time`, each figure, and under `by` its `key`. The rows come later than the options, so
 * the type of the key cannot be inferred, and is left open.
 */
export type Bucket<Figures, By extends string = never> =
  & { time: number }
  & { -readonly [Name in keyof Figures]: number }
  // deno-lint-ignore no-explicit-any
  & ([By] extends [never] ? unknown : { key: any });

/** A row for a `Resampler`. It must have each column that the figures or `by` name, and may have anything else. */
export type BucketRow<Figures extends BucketFigures, By extends string = never> =
  & {
    readonly [Column in Figures[keyof Figures][0] | Extract<Figures[keyof Figures], { 1: "weightedMean" }>[2] & string]:
      | Reading
      | boolean
      | bigint;
  }
  & { readonly [Column in By]: RowKey };

/** The options of `Resampler`. */
export interface ResamplerOptions<Figures, By extends string = never> extends ResamplerSettings<By> {
  /**
   * Gets each bucket once it has closed, in order of time and then of the keys' first appearance. If it throws, that
   * bucket is offered again at the next call.
   */
  onClose?: (bucket: Bucket<Figures, By>) => void;
}

/**
 * `resample` for rows as they arrive. It gives the same buckets, and holds only those that are open. There is one time
 * for all keys, which moves with the rows and with `advance`, or else with a `clock`.
 *
 * ```ts
 * import { Resampler } from "numring";
 *
 * const candles = new Resampler(60, { high: ["price", "max"] }, {
 *   by: "symbol",
 *   onClose({ time, key, high }) {
 *     console.log(time, key, high); // 0 A 12
 *   },
 * });
 * candles.append({ symbol: "A", price: 10 }, 5);
 * candles.append({ symbol: "A", price: 12 }, 20);
 * candles.append({ symbol: "B", price: 11 }, 60);
 * console.log(candles.current("B")?.high); // 11
 * ```
 */
export class Resampler<const Figures extends BucketFigures = BucketFigures, By extends string = never> {
  #buckets: Buckets;
  /** The samples of the row that is being taken. */
  readonly #samples: Float64Array;
  #onClose: (bucket: AnyBucket) => void;
  #hasOnClose: boolean;
  #isHandingOn = false;

  /** `every` is a calendar, or the length of a bucket in the unit of the times, which for dates is milliseconds. */
  constructor(every: number | Calendar, figures: Figures, options?: ResamplerOptions<Figures, By>) {
    const owner = startCreating(FORMAT.className, options, OPTIONS);
    const plan = planOf(owner, every, figures, options);
    const onClose = checkCallback(owner, CREATE, "onClose", options?.onClose as (bucket: unknown) => void);
    this.#buckets = new Buckets(plan, options);
    this.#samples = new Float64Array(plan.columnNames.length);
    this.#onClose = onClose ?? (() => {});
    this.#hasOnClose = onClose !== undefined;
    owner.buffer = this;
  }

  /** How many rows were left out because their bucket had closed, or they were too far ahead of the clock. */
  get dropped(): number {
    return this.#buckets.dropped;
  }

  /** Adds a row, and says whether it was taken. A bucket closes once the newest time reaches its end plus `lateness`. */
  append<Row extends BucketRow<Figures, By>>(row: Row, time: Time | bigint): boolean {
    if (arguments.length > 2) refuseOptions(this, arguments[2]);
    const buckets = this.#buckets;
    const moment = Number.isFinite(time) ? time as number : readTime(buckets.plan, APPEND, time);
    const isBare = typeof time === "number" || typeof time === "bigint";
    const now = buckets.readClock(APPEND);
    readRow(buckets.plan, row, this.#samples);
    const isTaken = buckets.take(buckets.keys.keyOfRow(APPEND, row), this.#samples, moment, isBare, now);
    if (buckets.hasClosed) this.#handOnClosed();
    return isTaken;
  }

  /**
   * `append` for each row of a table in turn. It gives the number of rows taken, and if any is refused, none is taken.
   * `times` may name a column. If `onClose` throws, the remaining rows are taken all the same.
   */
  extend<Table extends TableOf<BucketRow<Figures, By>>>(
    table: Table,
    times: (Iterable<Time | bigint | null> & object) | ColumnName<Table>,
  ): number {
    if (arguments.length > 2) refuseOptions(this, arguments[2]);
    const buckets = this.#buckets;
    const rows = readRows(buckets.plan, buckets.keys, table, times);
    const now = buckets.readClock(EXTEND);
    buckets.checkRows(rows, now);
    const samples = this.#samples;
    const failures: unknown[] = [];
    let taken = 0;
    for (let row = 0; row < rows.times.length; row++) {
      for (let column = 0; column < samples.length; column++) samples[column] = rows.columns[column][row];
      if (buckets.take(rows.keyAt(row), samples, rows.times[row], rows.areBare, now)) taken++;
      try {
        if (failures.length === 0 && buckets.hasClosed) this.#handOnClosed();
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
    return taken;
  }

  /** Moves time on with no row, which may close buckets. An earlier time moves nothing. Under a `clock`, it reads that. */
  advance(time?: Time | bigint): void {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    const buckets = this.#buckets;
    const { plan } = buckets;
    if (plan.clock !== undefined && time !== undefined) {
      throw complaint(ConfigurationError, plan.owner, ADVANCE, "its clock tells the time, so none can be given", time);
    }
    buckets.advance(plan.clock === undefined ? readTime(plan, ADVANCE, time) : buckets.readClock(ADVANCE));
    this.#handOnClosed();
  }

  /** Closes every bucket up to the newest that has a row. Rows for later buckets may still follow. */
  flush(): void {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    this.#buckets.flush();
    this.#handOnClosed();
  }

  /**
   * The open buckets of a key that have a row, oldest first, as they would be if they closed now. If empty buckets are
   * kept, it has the open ones before them too. It takes a key just under `by`.
   */
  open(key?: RowKey): Bucket<Figures, By>[] {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    const buckets = this.#buckets;
    const stream = buckets.keys.states.get(this.#keyOf(key));
    return (stream?.open((index) => buckets.isOpen(index)) ?? []) as Bucket<Figures, By>[];
  }

  /**
   * The last of those, or `undefined`. It is O(1) for counts, sums, means, extremes, `first` and `last`. Any other figure
   * reads the bucket's rows.
   */
  current(key?: RowKey): Bucket<Figures, By> | undefined {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    return this.#buckets.current(this.#keyOf(key)) as Bucket<Figures, By> | undefined;
  }

  /** The keys, in order of first appearance. */
  keys(): RowKey[] {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#buckets.keys.keys();
  }

  /** Forgets a key, and says whether there was one. Its open buckets are lost, and not closed. */
  delete(key: RowKey): boolean {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    return this.#buckets.delete(this.#buckets.keys.keyOfArgument("delete from", key));
  }

  /** Starts afresh: no keys or buckets, `dropped` at 0, and any time allowed. Open buckets are lost, and not closed. */
  clear(): void {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    const { plan, keys: { by, maxKeys } } = this.#buckets;
    if (this.#isHandingOn) throw complaint(UnsupportedError, plan.owner, "clear", "onClose must not do that", this);
    this.#buckets = new Buckets(plan, by === undefined ? undefined : { by, maxKeys });
  }

  /** The options, the figures and the open buckets as bytes, from which `restore` makes an object that carries on. */
  snapshot(): PlainArray<"uint8"> {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return save(this.#buckets, this.#hasOnClose);
  }

  /**
   * Makes an object from a snapshot. A function cannot be saved, so pass `onClose` and any `clock` again. For typed
   * buckets, name the figures and any `by`, as in `restore<typeof figures, "symbol">(…)`. Bytes that are damaged, or of
   * another class, are a `DataTypeError`.
   */
  static restore<Figures extends BucketFigures = BucketFigures, By extends string = never>(
    bytes: Snapshot,
    options?: Pick<ResamplerOptions<Figures, By>, "onClose" | "clock">,
  ): Resampler<Figures, By> {
    const owner = ownerNamed(FORMAT.className);
    const onClose = checkCallback(owner, RESTORE, "onClose", options?.onClose);
    const clock = checkCallback(owner, RESTORE, "clock", options?.clock);
    return restoreWith(FORMAT, bytes, options as undefined, (saved, fields) => {
      if ((fields.hasClock ?? false) !== (clock !== undefined)) {
        const problem = fields.hasClock
          ? "it had a clock, which must be given again"
          : "it had no clock, so it takes none";
        throw complaint(ConfigurationError, owner, RESTORE, problem, clock);
      }
      const reader = byteReaderOf(saved, "its buckets");
      const { every, figures, settings } = readArguments(saved, fields, reader);
      const resampler = new Resampler(every, figures as Figures, {
        ...settings as ResamplerSettings<By>,
        onClose,
        clock,
      });
      load(saved, fields, reader, resampler.#buckets);
      if (fields.hasOnClose && onClose === undefined) resampler.#warnOfLoss();
      return resampler;
    });
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return FORMAT.className;
  }

  /** What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const { plan, keys: { by, states } } = this.#buckets;
    const every = plan.calendar?.spec.period ?? (plan.bucketing.cuts as EvenCuts).every;
    const open = [...states.values()].reduce((count, stream) => count + stream.heldCount, 0);
    return `Resampler { every: ${every}, ${by === undefined ? "" : `keys: ${states.size}, `}open: ${open} }`;
  }

  /** Without `by`, the argument is ignored, so that the method can serve as a callback. */
  #keyOf(given: unknown): RowKey {
    const { keys } = this.#buckets;
    if (keys.by !== undefined) return keys.keyOfArgument(QUERY, given);
    refuseOptions(this, given);
    return null;
  }

  #warnOfLoss(): void {
    this.#hasOnClose = true;
    this.#onClose = () => {
      this.#onClose = () => {};
      console.warn("Resampler: it had an onClose when it was saved, but restore got none, so closed buckets are lost.");
    };
  }

  /** If `onClose` adds a row, the buckets which that closes wait for their turn in the outer call. */
  #handOnClosed(): void {
    const buckets = this.#buckets;
    if (this.#isHandingOn) return;
    this.#isHandingOn = true;
    try {
      while (buckets.hasClosed) buckets.agenda.handOnFirst((bucket) => this.#onClose.call(undefined, bucket));
    } finally {
      this.#isHandingOn = false;
    }
  }
}
