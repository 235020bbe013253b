import type { RowKey } from "../common/key_table.ts";
import type { Contents } from "./figures.ts";
import { isEarlier } from "./fine_time.ts";
import type { LastSamples, OpenBucket, TimedSample } from "./open_bucket.ts";
import type { Tally } from "./tallies.ts";

const NO_SAMPLES: LastSamples = [];

/**
 * A bucket that is being handed on, with all that its stream needs to take it back.
 * @internal
 */
export interface Departure extends Contents {
  readonly stream: Stream;
  readonly nextIndex: number;
}

/**
 * The buckets of one key that have rows, and have not been handed on.
 *
 * Invariant: none has an index below `nextIndex`, and `newest` has the highest.
 * @internal
 */
export class Stream {
  /** It is `undefined` if there are no keys. */
  readonly key: RowKey | undefined;
  /** It rises with the keys' first appearance. */
  order = 0;
  newest: OpenBucket | undefined;
  /** The index after that of the last bucket which was handed on, and the samples before that index. */
  nextIndex = -Infinity;
  previous: LastSamples = NO_SAMPLES;
  /** The tallies whose last samples those are. */
  readonly #reaching: readonly Tally[];
  /** Under a short lateness a key has one other bucket, which this spares a map. Any more go by their index. */
  #older: OpenBucket | undefined;
  #others: Map<number, OpenBucket> | undefined;
  /** The last samples of all those, which `newestContents` needs. */
  #beforeNewest: LastSamples = NO_SAMPLES;

  constructor(key: RowKey | undefined, reaching: readonly Tally[]) {
    this.key = key;
    this.#reaching = reaching;
  }

  get isAbandoned(): boolean {
    return this.nextIndex === Infinity;
  }

  /** In order of time. */
  held(): OpenBucket[] {
    const all = [this.newest, this.#older, ...this.#others?.values() ?? []];
    return all.filter((bucket) => bucket !== undefined).sort((first, second) => first.index - second.index);
  }

  bucketAt(index: number): OpenBucket | undefined {
    if (index === this.newest?.index) return this.newest;
    return index === this.#older?.index ? this.#older : this.#others?.get(index);
  }

  hold(bucket: OpenBucket): void {
    const { newest } = this;
    const isNewest = newest === undefined || bucket.index > newest.index;
    const older = isNewest ? newest : bucket;
    if (isNewest) this.newest = bucket;
    if (older === undefined) return;
    if (this.#older === undefined) this.#older = older;
    else (this.#others ??= new Map()).set(older.index, older);
    this.noteSamplesOf(older);
  }

  /** It must be told when a bucket other than the newest has had a row. */
  noteSamplesOf(older: OpenBucket): void {
    if (this.#reaching.length > 0) this.#beforeNewest = this.samplesAfter(older, this.#beforeNewest);
  }

  /** Of a bucket's last samples and some others, the later ones. */
  samplesAfter(bucket: OpenBucket, others: LastSamples): LastSamples {
    return this.#laterOf((tally) => bucket.timedSampleAt(tally.lastAt), others);
  }

  newestContents(): Contents {
    const before = this.#laterOf((tally) => this.#beforeNewest[tally.number], this.previous);
    return { key: this.key, bucket: this.newest, before };
  }

  /** Lets go of its first bucket, which has this index and may be empty. */
  depart(index: number, nextIndex: number): Departure {
    const bucket = this.bucketAt(index);
    const departure = { key: this.key, bucket, before: this.previous, stream: this, nextIndex: this.nextIndex };
    this.nextIndex = nextIndex;
    if (bucket === undefined) return departure;
    if (bucket === this.newest) this.newest = undefined;
    else if (bucket === this.#older) this.#older = undefined;
    else this.#others!.delete(index);
    if (this.#others?.size === 0) this.#others = undefined;
    if (this.#reaching.length > 0) this.previous = this.samplesAfter(bucket, this.previous);
    return departure;
  }

  takeBack({ bucket, before, nextIndex }: Departure): void {
    if (bucket !== undefined) this.hold(bucket);
    this.previous = before;
    this.nextIndex = nextIndex;
  }

  /** After this, nothing more of it is handed on. */
  abandon(): void {
    this.newest = undefined;
    this.#older = undefined;
    this.#others = undefined;
    this.nextIndex = Infinity;
  }

  #laterOf(sampleOf: (tally: Tally) => TimedSample | undefined, others: LastSamples): LastSamples {
    if (this.#reaching.length === 0) return NO_SAMPLES;
    const later = others.slice();
    for (const tally of this.#reaching) {
      const own = sampleOf(tally);
      const other = others[tally.number];
      // A tally that has had no sample has the time -Infinity.
      if (own === undefined || own.float === -Infinity) continue;
      if (other === undefined || !isEarlier(own.float, own.rest, other.float, other.rest)) later[tally.number] = own;
    }
    return later;
  }
}
