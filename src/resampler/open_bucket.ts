import { ExactSum, tryAddTo } from "../kernels/arithmetic/exact_sum.ts";
import type { FineTime } from "./fine_time.ts";
import { KeptSamples } from "./kept_samples.ts";
import type { Tally, TallyList } from "./tallies.ts";

/**
 * A sample, and the two floats of its time.
 * @internal
 */
export interface TimedSample {
  readonly value: number;
  readonly float: number;
  readonly rest: number;
}

/**
 * For each tally, its last sample before some bucket, if it has one and a figure needs it.
 * @internal
 */
export type LastSamples = readonly (TimedSample | undefined)[];

/** The cell of a bucket's index. */
const INDEX = 0;
/** The cells of a first or a last sample's time, counted from that of the sample. */
const FLOAT = 1;
const REST = 2;

/** The sum that is being read from some cells. */
const SUM = /* @__PURE__ */ new ExactSum();
/** So few spare buckets are not worth giving back. */
const FEWEST_TO_TRIM = 64;
/** The cells are a good part of a key's memory, so they grow by less than the usual doubling. */
const GROWTH = 1.25;

/**
 * The rows of one key in one interval, until it is handed on. They may come in any order.
 * @internal
 */
export class OpenBucket {
  /** Its place among the pool's buckets, and that of its first cell. Only the pool changes these. */
  place = 0;
  at = 0;
  readonly #pool: BucketPool;
  /** These two go by the number of a tally. A sum is here only while two floats cannot hold it. */
  #kept: KeptSamples[] | undefined;
  #wholeSums: ExactSum[] | undefined;

  constructor(pool: BucketPool, place: number, at: number) {
    this.#pool = pool;
    this.place = place;
    this.at = at;
  }

  get index(): number {
    return this.#pool.cells[this.at + INDEX];
  }

  cell(place: number): number {
    return this.#pool.cells[this.at + place];
  }

  setCell(place: number, value: number): void {
    this.#pool.cells[this.at + place] = value;
  }

  /** Adds one of a row's samples to each of some tallies. */
  add(tallies: readonly Tally[], samples: Float64Array, { float, rest }: FineTime): void {
    const { cells } = this.#pool;
    const { at } = this;
    for (let number = 0; number < tallies.length; number++) {
      const tally = tallies[number];
      const sample = samples[tally.sampleAt];
      if (sample === sample) {
        cells[at + tally.countAt]++;
        if (tally.sumAt >= 0 && !tryAddTo(cells, at + tally.sumAt, samples, tally.sampleAt)) {
          this.#addToWholeSum(tally, sample);
        }
        if (tally.lowestAt >= 0) {
          const lowest = at + tally.lowestAt;
          if (sample <= cells[lowest]) cells[lowest] = Math.min(cells[lowest], sample);
        }
        if (tally.highestAt >= 0) {
          const highest = at + tally.highestAt;
          if (sample >= cells[highest]) cells[highest] = Math.max(cells[highest], sample);
        }
      } else {
        if (this.#pool.skipsGaps) continue;
        cells[at + tally.gapsAt]++;
      }
      // Of rows at one time, the earliest to come is the first, and the latest to come is the last.
      if (tally.firstAt >= 0) {
        const first = at + tally.firstAt;
        if (float < cells[first + FLOAT] || (float === cells[first + FLOAT] && rest < cells[first + REST])) {
          cells[first] = sample;
          cells[first + FLOAT] = float;
          cells[first + REST] = rest;
        }
      }
      if (tally.lastAt >= 0) {
        const last = at + tally.lastAt;
        if (float > cells[last + FLOAT] || (float === cells[last + FLOAT] && rest >= cells[last + REST])) {
          cells[last] = sample;
          cells[last + FLOAT] = float;
          cells[last + REST] = rest;
        }
      }
      if (tally.keepsSamples === true) this.keptOf(tally).add(sample, float, rest);
    }
  }

  /** It lasts until the next sum is read. */
  sumOf(tally: Tally): ExactSum {
    return SUM.tryLoad(this.#pool.cells, this.at + tally.sumAt) ? SUM : this.#wholeSums![tally.number];
  }

  /** The bucket may keep the sum that it is given. */
  setSum(tally: Tally, sum: ExactSum): void {
    if (sum.tryStore(this.#pool.cells, this.at + tally.sumAt)) return;
    (this.#wholeSums ??= [])[tally.number] = sum;
  }

  keptOf(tally: Tally): KeptSamples {
    return (this.#kept ??= [])[tally.number] ??= new KeptSamples();
  }

  /** For the place of a first or a last sample. */
  timedSampleAt(place: number): TimedSample {
    return { value: this.cell(place), float: this.cell(place + FLOAT), rest: this.cell(place + REST) };
  }

  setTimedSample(place: number, { value, float, rest }: TimedSample): void {
    this.setCell(place, value);
    this.setCell(place + FLOAT, float);
    this.setCell(place + REST, rest);
  }

  forgetObjects(): void {
    this.#kept = undefined;
    this.#wholeSums = undefined;
  }

  #addToWholeSum(tally: Tally, sample: number): void {
    let sum = this.sumOf(tally);
    if (sum === SUM) {
      sum = this.#wholeSums?.[tally.number] ?? new ExactSum();
      sum.copy(SUM);
    }
    sum.add(sample);
    this.setSum(tally, sum);
  }
}

/**
 * The open buckets of a resampler, and their cells. A bucket that is released is used again.
 *
 * Invariant: the first `openCount` of `#buckets` are open, and each bucket's `place` is where it is among them.
 * @internal
 */
export class BucketPool {
  readonly skipsGaps: boolean;
  readonly tallies: readonly Tally[];
  cells: Float64Array = new Float64Array(0);
  openCount = 0;
  readonly #buckets: OpenBucket[] = [];
  readonly #blank: readonly number[];

  constructor({ tallies, blank }: TallyList, skipsGaps: boolean) {
    this.skipsGaps = skipsGaps;
    this.tallies = tallies;
    this.#blank = blank;
  }

  /** It is -Infinity if no bucket is open. */
  get highestIndex(): number {
    let highest = -Infinity;
    for (let place = 0; place < this.openCount; place++) highest = Math.max(highest, this.#buckets[place].index);
    return highest;
  }

  open(index: number): OpenBucket {
    if (this.openCount === this.#buckets.length) this.#addBucket();
    const bucket = this.#buckets[this.openCount++];
    const { cells } = this;
    const blank = this.#blank;
    for (let cell = 0; cell < blank.length; cell++) cells[bucket.at + cell] = blank[cell];
    cells[bucket.at + INDEX] = index;
    return bucket;
  }

  release(bucket: OpenBucket): void {
    const buckets = this.#buckets;
    const last = buckets[--this.openCount];
    buckets[bucket.place] = last;
    buckets[this.openCount] = bucket;
    last.place = bucket.place;
    bucket.place = this.openCount;
    bucket.forgetObjects();
  }

  /** Gives back the spare buckets, once they are many more than the keys will soon need. */
  trim(keyCount: number): void {
    const buckets = this.#buckets;
    if (buckets.length <= 4 * (this.openCount + keyCount) + FEWEST_TO_TRIM) return;
    const width = this.#blank.length;
    const cells = new Float64Array(this.openCount * width);
    buckets.length = this.openCount;
    for (const bucket of buckets) {
      cells.set(this.cells.subarray(bucket.at, bucket.at + width), bucket.place * width);
      bucket.at = bucket.place * width;
    }
    this.cells = cells;
  }

  #addBucket(): void {
    const width = this.#blank.length;
    const bucket = new OpenBucket(this, this.#buckets.length, this.#buckets.length * width);
    if (bucket.at + width > this.cells.length) {
      const cells = new Float64Array(Math.ceil(GROWTH * (bucket.at + width)));
      cells.set(this.cells);
      this.cells = cells;
    }
    this.#buckets.push(bucket);
  }
}
