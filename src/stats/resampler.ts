import { ADVANCE, APPEND, CREATE, RESTORE } from "../common/checks/actions.ts";
import {
  checkCallback,
  checkChoice,
  checkSetting,
  complaint,
  notANumber,
  type Owner,
  ownerNamed,
  POSITIVE,
  refuseOptions,
  type Rule,
  startCreating,
} from "../common/checks/arguments.ts";
import {
  type BucketFigures,
  type BucketOptions,
  checkFigures,
  checkKeepsEmpty,
  EMPTY_POLICIES,
  MOST_BUCKETS,
} from "../common/checks/bucket_figures.ts";
import { exactFloatOf, gapOrFlagOf } from "../common/checks/samples.ts";
import { checkSkipsNaN } from "../common/checks/statistics_options.ts";
import { checkTime, type Time } from "../common/checks/times.ts";
import { ELEMENT_TYPES, type PlainArray, type Reading, UINT8 } from "../common/dtypes.ts";
import { DataTypeError, UnsupportedError, ValueRangeError } from "../common/errors.ts";
import { encodeParts } from "../common/serialisation/snapshot_format.ts";
import { EvenCuts, TOO_FAR } from "../kernels/arithmetic/cuts.ts";
import { byteReaderOf, choiceIn, demand, nanPolicyIn, restoreWith, type Snapshot } from "../ring/snapshots.ts";
import { Buckets } from "./resampler/buckets.ts";
import { readBuckets, readFigures, writeBuckets } from "./resampler/snapshot.ts";
import { lateAdvice } from "./timekeeper.ts";

/** A bucket of a `Resampler`: its start as `time`, and each figure. */
export type Bucket<Figures> = { time: number } & { -readonly [Name in keyof Figures]: number };

/** A row for a `Resampler`. It must have each column that the figures name, and may have anything else. */
export type BucketRow<Figures extends BucketFigures> = {
  readonly [Column in Figures[keyof Figures][0]]: Reading | boolean | bigint;
};

/** The options of `Resampler`. */
export interface ResamplerOptions<Figures> extends BucketOptions {
  /**
   * Gets each bucket once it has closed, in order of time. If it throws, that bucket is offered again at the next call.
   */
  onClose?: (bucket: Bucket<Figures>) => void;
  /** Time is cut at `origin` + k × `every`. The default is 0. */
  origin?: Time;
  /** How long a bucket stays open after its end, for rows that are late. The default is 0. */
  lateness?: number;
  /** A row for a closed bucket is by default a `ValueRangeError`. Under `"drop"` it is counted in `dropped`. */
  late?: "error" | "drop";
}

const FORMAT = { className: "Resampler", fields: 10, options: ["onClose"] };
const LATE_POLICIES = ["error", "drop"] as const;
const LATENESS: Rule = { text: "a non-negative number", holds: (value) => value >= 0 && value < Infinity };

/**
 * `resample` for rows as they arrive. It gives the same buckets, and holds only those that are open. It has no clock:
 * time moves with the rows, and with `advance`.
 *
 * ```ts
 * import { Resampler } from "numring";
 *
 * const candles = new Resampler(60, { high: ["price", "max"] }, {
 *   onClose({ time, high }) {
 *     console.log(time, high); // 0 12
 *   },
 * });
 * candles.append({ price: 10 }, 5);
 * candles.append({ price: 12 }, 20);
 * candles.append({ price: 11 }, 60);
 * console.log(candles.current()?.high); // 11
 * ```
 */
export class Resampler<const Figures extends BucketFigures = BucketFigures> {
  readonly #owner: Owner;
  readonly #onClose: ((bucket: Record<string, number>) => void) | undefined;
  readonly #late: typeof LATE_POLICIES[number];
  #buckets: Buckets;
  /** The samples of the row that is being taken. */
  readonly #samples: Float64Array;
  #isHandingOn = false;

  /** `every` is the length of a bucket, in the unit of the times, which for `Date`s is milliseconds. */
  constructor(every: number, figures: Figures, options?: ResamplerOptions<Figures>) {
    const owner = startCreating(FORMAT.className, options, ["onClose", "origin", "lateness", "late", "nan", "empty"]);
    const length = checkSetting(owner, CREATE, "every", every, POSITIVE);
    const origin = options?.origin === undefined ? 0 : checkTime(owner, CREATE, "origin", options.origin);
    this.#buckets = new Buckets({
      cuts: new EvenCuts(length, origin),
      figures: checkFigures(owner, CREATE, figures),
      lateness: checkSetting(owner, CREATE, "lateness", options?.lateness, LATENESS, 0),
      skipsNaN: checkSkipsNaN(owner, options),
      keepsEmpty: checkKeepsEmpty(owner, CREATE, options),
    });
    this.#late = checkChoice(owner, CREATE, "late", options?.late, LATE_POLICIES);
    this.#onClose = checkCallback(owner, CREATE, "onClose", options?.onClose as (bucket: unknown) => void);
    this.#samples = new Float64Array(this.#buckets.columnNames.length);
    this.#owner = owner;
    owner.buffer = this;
  }

  /** How many rows were left out because their bucket had closed. */
  get dropped(): number {
    return this.#buckets.dropped;
  }

  /** Adds a row. A bucket closes once the newest time reaches its end plus `lateness`. */
  append<Row extends BucketRow<Figures>>(row: Row, time: Time): void {
    if (arguments.length > 2) refuseOptions(this, arguments[2]);
    const moment = Number.isFinite(time) ? time as number : checkTime(this.#owner, APPEND, "the time", time);
    const samples = this.#readRow(row);
    const buckets = this.#buckets;
    const index = this.#indexOf(APPEND, moment);
    if (buckets.isClosed(index)) {
      if (this.#late === "error") this.#refuseLate(moment);
      buckets.countDropped();
    } else {
      buckets.add(index, samples, moment);
    }
    this.#handOnClosed();
  }

  /** Moves time on with no row, which may close buckets. An earlier time moves nothing. */
  advance(time: Time): void {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    const moment = checkTime(this.#owner, ADVANCE, "the time", time);
    if (moment > this.#buckets.newestTime) {
      this.#indexOf(ADVANCE, moment);
      this.#buckets.moveOnTo(moment);
    }
    this.#handOnClosed();
  }

  /** Closes every bucket up to the newest that has a row. Rows for later buckets may still follow. */
  flush(): void {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    this.#buckets.flush();
    this.#handOnClosed();
  }

  /**
   * The newest open bucket that has a row, as it would be if it closed now; or `undefined`. It is O(1) for counts,
   * sums, means, extremes, `first` and `last`. Any other figure reads the bucket's rows.
   */
  current(): Bucket<Figures> | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#buckets.newestOpen() as Bucket<Figures> | undefined;
  }

  /** Starts afresh: no buckets, `dropped` at 0, and any time allowed. Open buckets are lost, and not closed. */
  clear(): void {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    if (this.#isHandingOn) throw complaint(UnsupportedError, this.#owner, "clear", "onClose must not do that", this);
    this.#buckets = new Buckets(this.#buckets.rules);
  }

  /** The options, the figures and the open buckets as bytes, from which `restore` makes an object that carries on. */
  snapshot(): PlainArray<"uint8"> {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    const { rules, newestTime, nextIndex, flushedIndex, dropped } = this.#buckets;
    const { cuts, lateness, skipsNaN, keepsEmpty } = rules;
    const policies = [LATE_POLICIES.indexOf(this.#late), Number(skipsNaN), Number(keepsEmpty)];
    const fields = [cuts.every, cuts.origin, lateness, ...policies, newestTime, nextIndex, flushedIndex, dropped];
    const bytes = writeBuckets(this.#buckets);
    return encodeParts(this.#owner, ELEMENT_TYPES[UINT8], fields, [bytes]);
  }

  /**
   * Makes an object from a snapshot. A function cannot be saved, so pass `onClose` again. For typed buckets, name the
   * figures, as in `restore<typeof figures>(…)`. Bytes that are damaged, or of another class, are a `DataTypeError`.
   */
  static restore<Figures extends BucketFigures = BucketFigures>(
    bytes: Snapshot,
    options?: Pick<ResamplerOptions<Figures>, "onClose">,
  ): Resampler<Figures> {
    checkCallback(ownerNamed(FORMAT.className), RESTORE, "onClose", options?.onClose);
    return restoreWith(FORMAT, bytes, options as undefined, (saved) => {
      const [every, origin, lateness, , , , newestTime, nextIndex, flushedIndex, dropped] = saved.fields;
      demand(saved, saved.type.code === UINT8, "its dtype", saved.type.name);
      const reader = byteReaderOf(saved, "its buckets");
      const resampler = new Resampler(every, readFigures(reader) as Figures, {
        onClose: options?.onClose,
        origin,
        lateness,
        late: choiceIn(saved, 3, LATE_POLICIES),
        nan: nanPolicyIn(saved, 4),
        empty: choiceIn(saved, 5, EMPTY_POLICIES),
      });
      const buckets = resampler.#buckets;
      const newestIndex = newestTime === -Infinity ? -Infinity : buckets.rules.cuts.indexOf(newestTime);
      const isIndex = (index: number) =>
        index === -Infinity || (Number.isSafeInteger(index) && index <= newestIndex + 1);
      demand(saved, [newestIndex, nextIndex, flushedIndex].every(isIndex), "its time", newestTime);
      demand(saved, Number.isSafeInteger(dropped) && dropped >= 0, "its count of dropped rows", dropped);
      Object.assign(buckets, { newestTime, nextIndex, flushedIndex, dropped });
      demand(saved, nextIndex === -Infinity || buckets.isClosed(nextIndex - 1), "its last bucket", nextIndex);
      readBuckets(saved, reader, buckets);
      demand(saved, !resampler.#spansTooMany(newestIndex), "its number of empty buckets", newestTime);
      return resampler;
    });
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return FORMAT.className;
  }

  /** What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const { rules, heldCount } = this.#buckets;
    return `Resampler { every: ${rules.cuts.every}, open: ${heldCount} }`;
  }

  #readRow(row: unknown): Float64Array {
    const owner = this.#owner;
    const names = this.#buckets.columnNames;
    if (typeof row !== "object" || row === null) {
      throw complaint(DataTypeError, owner, APPEND, "a row must be an object", row);
    }
    for (let column = 0; column < names.length; column++) {
      const value = (row as Record<string, unknown>)[names[column]];
      this.#samples[column] = typeof value === "number" ? value : unusualSampleOf(owner, row, names[column], value);
    }
    return this.#samples;
  }

  #indexOf(action: string, time: number): number {
    const buckets = this.#buckets;
    const index = buckets.rules.cuts.indexOf(time);
    if (index !== index) throw complaint(ValueRangeError, this.#owner, action, `the time must ${TOO_FAR}`, time);
    if (!this.#spansTooMany(index) || buckets.isClosed(index)) return index;
    const problem =
      `the time must be nearer to the newest, ${buckets.newestTime}, since empty: "keep" gives at most 2^27 buckets`;
    throw complaint(ValueRangeError, this.#owner, action, problem, time);
  }

  /** Whether too many empty buckets would lie between a bucket and those so far. */
  #spansTooMany(index: number): boolean {
    const { rules, newest } = this.#buckets;
    if (!rules.keepsEmpty) return false;
    const last = newest?.index ?? index;
    return Math.max(index, last) - Math.min(index, this.#buckets.firstIndex) >= MOST_BUCKETS;
  }

  #refuseLate(time: number): never {
    const advice = lateAdvice('lateness is longer, or late is "drop"');
    const problem =
      `the time must be in a bucket that is still open at the newest, ${this.#buckets.newestTime}. ${advice}`;
    throw complaint(ValueRangeError, this.#owner, APPEND, problem, time);
  }

  /** If `onClose` adds a row, the buckets which that closes wait for their turn in the outer call. */
  #handOnClosed(): void {
    const buckets = this.#buckets;
    if (this.#isHandingOn || !buckets.isClosed(buckets.firstIndex)) return;
    this.#isHandingOn = true;
    try {
      while (buckets.isClosed(buckets.firstIndex)) buckets.handOn(this.#onClose ?? (() => {}));
    } finally {
      this.#isHandingOn = false;
    }
  }
}

/** For a value that is no number. It is read as in a series, but a column that is missing is no gap. */
function unusualSampleOf(owner: Owner, row: object, column: string, value: unknown): number {
  if (!(column in row)) throw complaint(DataTypeError, owner, APPEND, `the row must have the column ${column}`, row);
  const number = gapOrFlagOf(value);
  if (number !== undefined) return number;
  if (typeof value === "bigint") return exactFloatOf(owner, APPEND, `row.${column}`, value);
  throw notANumber(owner, APPEND, `row.${column}`, value);
}
