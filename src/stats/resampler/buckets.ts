import { emptyFigureOf, type Figure } from "../../common/checks/bucket_figures.ts";
import { MinHeap } from "../../common/min_heap.ts";
import type { EvenCuts } from "../../kernels/arithmetic/cuts.ts";
import { needsSamples, OpenColumn } from "./open_column.ts";

/** @internal */
export interface Rules {
  readonly cuts: EvenCuts;
  readonly figures: readonly Figure[];
  readonly lateness: number;
  readonly skipsNaN: boolean;
  readonly keepsEmpty: boolean;
}

/** @internal */
export interface HeldBucket {
  readonly index: number;
  readonly columns: readonly OpenColumn[];
}

/** The last sample of each column before some bucket, where there is one. */
type Previous = readonly (number | undefined)[];

/**
 * The buckets of a `Resampler` that have rows, and have not been handed on.
 *
 * Invariant: `#held` and `#indexes` have the same indexes, and none is below `nextIndex`.
 * @internal
 */
export class Buckets {
  readonly rules: Rules;
  /** The columns that the figures name, each once. */
  readonly columnNames: readonly string[];
  readonly #held = new Map<number, HeldBucket>();
  readonly #indexes = new MinHeap();
  /** The held bucket with the highest index. */
  newest: HeldBucket | undefined;
  /** For each column, the latest bucket before the newest that has a sample. It may have been handed on. */
  readonly #beforeNewest: (HeldBucket | undefined)[];
  /** The highest time so far. */
  newestTime = -Infinity;
  /** The index after that of the last bucket which was handed on. */
  nextIndex = -Infinity;
  /** The index after that of the last bucket which `flush` has closed. */
  flushedIndex = -Infinity;
  /** The samples before the bucket `nextIndex`. */
  previous: Previous;
  /** The rows that were left out because they were late. */
  dropped = 0;

  constructor(rules: Rules) {
    this.rules = rules;
    this.columnNames = [...new Set(rules.figures.map(({ column }) => column))];
    this.previous = this.columnNames.map(() => undefined);
    this.#beforeNewest = this.columnNames.map(() => undefined);
  }

  get heldCount(): number {
    return this.#held.size;
  }

  /** The held buckets, in order of time. */
  held(): HeldBucket[] {
    return [...this.#held.values()].sort((first, second) => first.index - second.index);
  }

  isClosed(index: number): boolean {
    const { cuts, lateness } = this.rules;
    return index < this.flushedIndex || cuts.startOf(index + 1) + lateness <= this.newestTime;
  }

  /** Moves on to a time, if it is later. */
  moveOnTo(time: number): void {
    if (time > this.newestTime) this.newestTime = time;
  }

  /** Closes every bucket up to the newest that has a row. */
  flush(): void {
    if (this.newest !== undefined) this.flushedIndex = this.newest.index + 1;
  }

  countDropped(): void {
    this.dropped++;
  }

  /** Adds a row to a bucket that is open. */
  add(index: number, samples: Float64Array, time: number): void {
    const bucket = this.bucketAt(index);
    const { columns } = bucket;
    for (let column = 0; column < columns.length; column++) columns[column].add(samples[column], time);
    if (bucket !== this.newest) this.#noteSamplesOf(bucket);
    this.moveOnTo(time);
  }

  /** The bucket of an index, which is added if it is new. */
  bucketAt(index: number): HeldBucket {
    if (index === this.newest?.index) return this.newest;
    const held = this.#held.get(index);
    if (held !== undefined) return held;
    const { figures, skipsNaN } = this.rules;
    const keepsSamples = (name: string) => figures.some((figure) => figure.column === name && needsSamples(figure));
    const bucket = { index, columns: this.columnNames.map((name) => new OpenColumn(keepsSamples(name), skipsNaN)) };
    this.#hold(bucket);
    return bucket;
  }

  /** The index of the bucket that is handed on next, once it has closed; or Infinity if there is none. */
  get firstIndex(): number {
    if (this.rules.keepsEmpty && this.nextIndex > -Infinity) return this.nextIndex;
    return this.#indexes.lowest;
  }

  /** Hands on the bucket `firstIndex`. If `receive` throws, the bucket stays. */
  handOn(receive: (figures: Record<string, number>) => void): void {
    const { nextIndex, previous, firstIndex: index } = this;
    const bucket = this.#held.get(index);
    const figures = this.#figuresOf(index, bucket, previous);
    // It goes first, so that a snapshot which `receive` takes does not offer it again.
    if (bucket !== undefined) {
      this.#held.delete(index);
      this.#indexes.removeLowest();
      if (bucket === this.newest) this.newest = undefined;
      this.#noteSamplesOf(bucket);
      this.previous = samplesAfter(bucket, previous);
    }
    this.nextIndex = index + 1;
    try {
      receive(figures);
    } catch (error) {
      if (bucket !== undefined) this.#hold(bucket);
      this.previous = previous;
      this.nextIndex = nextIndex;
      throw error;
    }
  }

  newestOpen(): Record<string, number> | undefined {
    const { newest } = this;
    if (newest === undefined || this.isClosed(newest.index)) return undefined;
    const previous = this.#beforeNewest.map((bucket, column) => bucket?.columns[column].last ?? this.previous[column]);
    return this.#figuresOf(newest.index, newest, previous);
  }

  #hold(bucket: HeldBucket): void {
    const { newest } = this;
    this.#held.set(bucket.index, bucket);
    this.#indexes.add(bucket.index);
    if (newest !== undefined && newest.index > bucket.index) return;
    if (newest !== undefined) this.#noteSamplesOf(newest);
    this.newest = bucket;
  }

  /** For a bucket that lies before any that can be the newest open one. */
  #noteSamplesOf(bucket: HeldBucket): void {
    const latest = this.#beforeNewest;
    for (let column = 0; column < latest.length; column++) {
      const isLater = bucket.index > (latest[column]?.index ?? -Infinity);
      if (isLater && bucket.columns[column].hasSample) latest[column] = bucket;
    }
  }

  #figuresOf(index: number, bucket: HeldBucket | undefined, previous: Previous): Record<string, number> {
    const { cuts, figures } = this.rules;
    const start = cuts.startOf(index);
    const end = cuts.startOf(index + 1);
    const result: Record<string, number> = { time: start };
    for (const figure of figures) {
      const column = this.columnNames.indexOf(figure.column);
      result[figure.name] = bucket === undefined
        ? emptyFigureOf(figure, previous[column])
        : bucket.columns[column].figureOf(figure, { start, end, previous: previous[column] });
    }
    return result;
  }
}

function samplesAfter({ columns }: HeldBucket, previous: Previous): Previous {
  return columns.map((column, index) => column.hasSample ? column.last : previous[index]);
}
