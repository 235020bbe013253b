import type { RowKey } from "../common/key_table.ts";
import { type Figures, figuresOf, type LastSamples, OpenBucket } from "./open_bucket.ts";
import type { Plan } from "./plan.ts";

const NO_SAMPLES: LastSamples = [];

/**
 * The buckets of one key that have rows, and have not been handed on.
 *
 * Invariant: none has an index below `nextIndex`, and `newest` has the highest.
 * @internal
 */
export class Stream {
  /** `undefined` if there are no keys. */
  readonly key: RowKey | undefined;
  /** It rises with the keys' first appearance. */
  readonly order: number;
  newest: OpenBucket | undefined;
  /** The index after that of the last bucket which was handed on, and the samples before that index. */
  nextIndex = -Infinity;
  previous: LastSamples = NO_SAMPLES;
  readonly #plan: Plan;
  /** The others, by index. Most keys have none most of the time. */
  #older: Map<number, OpenBucket> | undefined;
  /** The last samples of those, which `current` needs if a figure reaches back. */
  #beforeNewest: LastSamples = NO_SAMPLES;

  constructor(plan: Plan, key: RowKey | undefined, order: number) {
    this.#plan = plan;
    this.key = key;
    this.order = order;
  }

  /** In order of time. */
  held(): OpenBucket[] {
    const older = [...this.#older?.values() ?? []].sort((first, second) => first.index - second.index);
    return this.newest === undefined ? older : [...older, this.newest];
  }

  get heldCount(): number {
    return (this.#older?.size ?? 0) + Number(this.newest !== undefined);
  }

  bucketAt(index: number): OpenBucket | undefined {
    return index === this.newest?.index ? this.newest : this.#older?.get(index);
  }

  /** Adds a row to a bucket that is open, and says whether that is a new one. */
  add(index: number, row: Float64Array, time: number): boolean {
    const held = this.bucketAt(index);
    const bucket = held ?? new OpenBucket(this.#plan, index);
    bucket.add(this.#plan, row, time);
    if (held === undefined) this.hold(bucket);
    else if (held !== this.newest) this.#noteSamplesOf(held);
    return held === undefined;
  }

  hold(bucket: OpenBucket): void {
    const { newest } = this;
    const isNewest = newest === undefined || bucket.index > newest.index;
    const older = isNewest ? newest : bucket;
    if (isNewest) this.newest = bucket;
    if (older === undefined) return;
    this.#older ??= new Map();
    this.#older.set(older.index, older);
    this.#noteSamplesOf(older);
  }

  /** Hands on its first bucket, which has this index and may be empty. If `receive` throws, the bucket stays. */
  handOn(index: number, receive: (figures: Figures) => void): void {
    const { nextIndex, previous } = this;
    const bucket = this.bucketAt(index);
    const figures = figuresOf(this.#plan, this.key, index, bucket, previous);
    // It goes first, so that a snapshot which `receive` takes does not offer it again.
    if (bucket !== undefined) this.#release(bucket);
    this.nextIndex = this.#plan.bucketing.cuts.next(index);
    try {
      receive(figures);
    } catch (error) {
      // `receive` may have deleted the key.
      if (this.nextIndex === Infinity) throw error;
      if (bucket !== undefined) this.hold(bucket);
      this.previous = previous;
      this.nextIndex = nextIndex;
      throw error;
    }
  }

  /** The figures of its newest bucket, which it must have. */
  current(): Figures {
    const { newest, previous } = this;
    const before = newest!.columns.map((_, column) => {
      const older = this.#beforeNewest[column];
      return older !== undefined && older.time >= (previous[column]?.time ?? -Infinity) ? older : previous[column];
    });
    return figuresOf(this.#plan, this.key, newest!.index, newest, before);
  }

  /** The figures of each bucket up to its newest that is open, with the empty ones if those are kept. */
  open(isOpen: (index: number) => boolean): Figures[] {
    const plan = this.#plan;
    const { cuts } = plan.bucketing;
    const all: Figures[] = [];
    let { nextIndex, previous } = this;
    for (const bucket of this.held()) {
      const firstIndex = plan.empty !== "drop" && nextIndex > -Infinity ? nextIndex : bucket.index;
      for (let index = firstIndex; index <= bucket.index; index = cuts.next(index)) {
        if (isOpen(index)) all.push(figuresOf(plan, this.key, index, this.bucketAt(index), previous));
      }
      nextIndex = cuts.next(bucket.index);
      previous = bucket.laterOf(previous);
    }
    return all;
  }

  /** After this, nothing more of it is handed on. */
  abandon(): void {
    this.newest = undefined;
    this.#older = undefined;
    this.nextIndex = Infinity;
  }

  #release(bucket: OpenBucket): void {
    if (bucket === this.newest) this.newest = undefined;
    else this.#older!.delete(bucket.index);
    if (this.#older?.size === 0) this.#older = undefined;
    this.previous = bucket.laterOf(this.previous);
  }

  #noteSamplesOf(older: OpenBucket): void {
    if (this.#plan.reachesBack) this.#beforeNewest = older.laterOf(this.#beforeNewest);
  }
}
