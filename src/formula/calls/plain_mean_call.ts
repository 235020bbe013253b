import type { ByteReader, ByteWriter } from "../../common/serialisation/byte_stream.ts";
import { nextMean, setToPlainShares, type Shares } from "../../kernels/arithmetic/exponential.ts";
import type { CallSettings } from "../settings.ts";
import type { Call, Row } from "./call.ts";

/**
 * The usual exponential mean, with neither `adjust` nor `ageGaps`. Its shares follow from the count alone, so it keeps
 * two numbers where an `ExponentialCall` keeps whole averages, and is several times as quick.
 * @internal
 */
export class PlainMeanCall implements Call {
  readonly #seed: number;
  readonly #minCount: number;
  readonly #skipsNaN: boolean;
  /** The shares of every sample after the seed. */
  readonly #shares: Shares;
  /** The mean after the newest row, with the samples counted up to `minCount`, and the same before that row. */
  #mean = 0;
  #count = 0;
  #earlierMean = 0;
  #earlierCount = 0;
  /** Those four before the change under way. */
  #lostMean = 0;
  #lostCount = 0;
  #lostEarlierMean = 0;
  #lostEarlierCount = 0;

  constructor({ weighting }: CallSettings) {
    this.#seed = weighting.seed;
    this.#minCount = weighting.minCount;
    this.#skipsNaN = weighting.skipsNaN;
    this.#shares = { new: weighting.alpha, old: 1 - weighting.alpha };
  }

  take(row: Row): void {
    if (row.depth === 0) {
      this.#lostMean = this.#mean;
      this.#lostCount = this.#count;
      this.#lostEarlierMean = this.#earlierMean;
      this.#lostEarlierCount = this.#earlierCount;
    }
    if (!row.isRevision) {
      this.#earlierMean = this.#mean;
      this.#earlierCount = this.#count;
    }
    let mean = this.#earlierMean;
    let count = this.#earlierCount;
    if (row.x === row.x || !this.#skipsNaN) {
      mean = nextMean(mean, row.x, count < this.#seed ? sharesInSeed(count) : this.#shares);
      if (count < this.#minCount) count++;
    }
    this.#mean = mean;
    this.#count = count;
    if (count >= this.#minCount) row.result = mean;
    else row.result = NaN;
  }

  undo(): void {
    this.#mean = this.#lostMean;
    this.#count = this.#lostCount;
    this.#earlierMean = this.#lostEarlierMean;
    this.#earlierCount = this.#lostEarlierCount;
  }

  write(writer: ByteWriter): void {
    writer.floats([this.#mean, this.#count, this.#earlierMean, this.#earlierCount]);
  }

  read(reader: ByteReader): void {
    this.#mean = reader.float();
    this.#count = this.#readCount(reader);
    this.#earlierMean = reader.float();
    this.#earlierCount = this.#readCount(reader);
  }

  #readCount(reader: ByteReader): number {
    const count = reader.float();
    reader.demand(Number.isInteger(count) && count >= 0 && count <= this.#minCount);
    return count;
  }
}

function sharesInSeed(earlierCount: number): Shares {
  const shares = { new: NaN, old: NaN };
  setToPlainShares(shares, earlierCount);
  return shares;
}
