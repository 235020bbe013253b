import { EXACT_WIDTH } from "../contract.ts";
import {
  COUNT_LIMIT,
  errorOf,
  fromUnits,
  isExact,
  LARGEST_TERM,
  remainderOf,
  SMALLEST_SUM,
  topHalfOf,
  toUnits,
} from "./rounding.ts";

/** A few roundings, as a share of the number rounded. */
const FEW_ROUNDINGS = 2 ** -50;

/**
 * A tie near a correction of at most this share of the mean has 31 bits. Times a count below this limit it is exact, so
 * no other correction can round to it.
 */
const LARGEST_EXCESS = 2 ** -25;
export const QUICK_COUNT_LIMIT = 2 ** 22;

/** The cells of `tryLoad` and `tryStore`, which are zero for a sum of nothing. */
export const SUM_CELLS = 3;
/** A count from a cell is cut to an integer, or V8 would keep the count of every sum as a float. */
const SMALL_INTEGER_LIMIT = 2 ** 30;

/** What a snapshot holds of a sum. */
interface SavedSum {
  readonly count: number;
  readonly gaps: number;
  readonly infinities: { positive: number; negative: number };
  readonly units: bigint;
}

/** Whether `remainderOf` is exact for this division. */
function canDivide(sum: number, count: number): boolean {
  return count < COUNT_LIMIT && (Math.abs(sum) > SMALLEST_SUM || sum === 0);
}

/** `ExactSum.mean` in the usual case, for a sum in cells as `tryStore` writes them. In any other it is NaN. */
export function quickMeanOf(cells: Float64Array, at: number): number {
  const high = cells[at];
  const low = cells[at + 1];
  const count = cells[at + 2];
  const top = topHalfOf(high / count);
  const remainder = high - top * count;
  const excess = remainder + low;
  const isSmall = Math.abs(excess) + SMALLEST_SUM < LARGEST_EXCESS * Math.abs(high) && count < QUICK_COUNT_LIMIT;
  return isSmall && isExact(remainder, low, excess) ? top + excess / count : 0 / 0;
}

/** Adds the term in a slot to a sum in cells, if two floats still hold it. In any other case it says `false`. */
export function tryAddTo(cells: Float64Array, at: number, terms: Float64Array, slot: number): boolean {
  const term = terms[slot];
  const high = cells[at];
  const low = cells[at + 1];
  const count = cells[at + 2];
  const sum = high + term;
  const error = errorOf(high, term, sum);
  const lower = low + error;
  const isInRange = Math.abs(term) < LARGEST_TERM && count >= 0 && count < SMALL_INTEGER_LIMIT;
  if (!isInRange || !isExact(low, error, lower)) return false;
  cells[at] = sum;
  cells[at + 1] = lower;
  cells[at + 2] = count + 1;
  return true;
}

/**
 * A sum that loses nothing, so that a term can be taken out again. Its sum and mean are rounded once, when asked for.
 *
 * Invariant: the finite terms add up to exactly `high + low + Σ parts + huge`. The parts are in rising order, and no
 * two share a binary digit (Shewchuk, 1997). They hold what `low` cannot, and ordinary data has none.
 * @internal
 */
export class ExactSum {
  /** The number of terms that are not NaN. */
  count = 0;
  /** The number that are. The figures leave them out. */
  gaps = 0;
  #high = 0;
  #low = 0;
  readonly #parts: number[] = [];
  #partCount = 0;
  /** The terms near overflow, and sums that were saved, in the units of rounding.ts. */
  #huge = 0n;
  #positiveInfinities = 0;
  #negativeInfinities = 0;
  /** Whether `high + low` is all that there is. */
  #isPlain = true;

  add(term: number): void {
    if (!(Math.abs(term) < LARGEST_TERM)) return this.#changeUnusual(term, 1);
    this.count++;
    this.#accumulate(term);
  }

  /** The term must have been added. */
  remove(term: number): void {
    if (!(Math.abs(term) < LARGEST_TERM)) return this.#changeUnusual(term, -1);
    this.count--;
    this.#accumulate(-term);
  }

  /** 1 adds, and -1 removes, a run of `length` terms. Its cells from `at` on are as `sumExactly` wrote them. */
  changeByRun(sign: 1 | -1, length: number, cells: Float64Array, at: number): void {
    this.count += sign * cells[at] | 0;
    this.gaps += sign * (length - cells[at]) | 0;
    for (let part = at + 1; part < at + EXACT_WIDTH; part++) {
      if (cells[part] !== 0) this.#accumulate(sign * cells[part]);
    }
  }

  get infinities(): { positive: number; negative: number } {
    return { positive: this.#positiveInfinities, negative: this.#negativeInfinities };
  }

  /** Adds the terms of another sum, which may be this one. */
  merge(other: ExactSum): void {
    const { infinities } = other;
    const floats = [other.#high, other.#low, ...other.#parts.slice(0, other.#partCount)];
    this.addSaved({ count: other.count, gaps: other.gaps, infinities, units: other.#huge });
    for (const float of floats) this.#accumulate(float);
  }

  /** Adds terms that are known only by their counts, and by the `units` of the finite ones. */
  addSaved({ count, gaps, infinities, units }: SavedSum): void {
    this.count += count;
    this.gaps += gaps;
    this.#positiveInfinities += infinities.positive;
    this.#negativeInfinities += infinities.negative;
    this.#huge += units;
    if (units !== 0n || infinities.positive + infinities.negative > 0) this.#isPlain = false;
  }

  copy(other: ExactSum): void {
    this.count = other.count;
    this.gaps = other.gaps;
    this.#positiveInfinities = other.#positiveInfinities;
    this.#negativeInfinities = other.#negativeInfinities;
    this.#high = other.#high;
    this.#low = other.#low;
    this.#partCount = other.#partCount;
    for (let index = 0; index < other.#partCount; index++) this.#parts[index] = other.#parts[index];
    this.#huge = other.#huge;
    this.#isPlain = other.#isPlain;
  }

  clear(): void {
    this.count = 0;
    this.gaps = 0;
    this.#positiveInfinities = 0;
    this.#negativeInfinities = 0;
    this.#high = 0;
    this.#low = 0;
    this.#partCount = 0;
    this.#huge = 0n;
    this.#isPlain = true;
  }

  /** Writes all of itself but its gaps into cells, if two floats hold it. Otherwise it marks them for `tryLoad`. */
  tryStore(cells: Float64Array, at: number): boolean {
    const fits = this.#isPlain && this.count < SMALL_INTEGER_LIMIT;
    cells[at] = this.#high;
    cells[at + 1] = this.#low;
    cells[at + 2] = fits ? this.count : -1;
    return fits;
  }

  /** Becomes the sum in some cells, with no gaps, and says whether they held one. */
  tryLoad(cells: Float64Array, at: number): boolean {
    if (!this.#isPlain) this.clear();
    this.#high = cells[at];
    this.#low = cells[at + 1];
    this.count = cells[at + 2] | 0;
    this.gaps = 0;
    return this.count >= 0;
  }

  /** Takes back the two floats that `tryStore` wrote at cell 0, whatever it said. Nothing else of it may have changed. */
  regainFloats(cells: Float64Array): void {
    this.#high = cells[0];
    this.#low = cells[1];
  }

  sum(): number {
    return this.#isPlain ? this.#high + this.#low : this.#divideWithCare(1);
  }

  /**
   * It takes the first 26 bits of an estimate, and corrects them by what that division left over. If that is exact and
   * small, the correction lands on a tie only when the quotient is one, so the last addition rounds as it should.
   */
  mean(): number {
    const high = this.#high;
    const low = this.#low;
    const count = this.count;
    // The unary plus tells V8 that this is a float too, or it would box the usual result.
    if (!this.#isPlain || Math.abs(high) < SMALLEST_SUM) return +this.#unusualMean();
    const top = topHalfOf(high / count);
    const remainder = high - top * count;
    const excess = remainder + low;
    const isSmall = Math.abs(excess) < LARGEST_EXCESS * Math.abs(high) && count < QUICK_COUNT_LIMIT;
    return isSmall && isExact(remainder, low, excess) ? top + excess / count : +this.#unusualMean();
  }

  /** Writes both figures. It spells out `sum` and `mean`, whose results V8 might box: see docs/architecture.md. */
  fill(out: { sum?: number; mean?: number }): void {
    const high = this.#high;
    const low = this.#low;
    const count = this.count;
    const top = topHalfOf(high / count);
    const remainder = high - top * count;
    const excess = remainder + low;
    const isSmall = Math.abs(excess) + SMALLEST_SUM < LARGEST_EXCESS * Math.abs(high) && count < QUICK_COUNT_LIMIT;
    const isUsual = this.#isPlain && isSmall && isExact(remainder, low, excess);
    out.sum = this.#isPlain ? high + low : this.#divideWithCare(1);
    out.mean = isUsual ? top + excess / count : +this.#unusualMean();
  }

  #unusualMean(): number {
    const { count } = this;
    if (!this.#isPlain) return this.#divideWithCare(count);
    // Moving all that it can hold into `high` often makes the next mean a usual one.
    const sum = this.#high + this.#low;
    this.#low = errorOf(this.#high, this.#low, sum);
    this.#high = sum;
    if (this.#low === 0) return sum / count;
    const quotient = this.#divideWithin(0, count);
    return quotient === quotient ? quotient : this.#divideWithCare(count);
  }

  /** The sum of the finite terms, in the units of rounding.ts. */
  units(): bigint {
    let units = this.#huge + toUnits(this.#high) + toUnits(this.#low);
    for (let index = 0; index < this.#partCount; index++) units += toUnits(this.#parts[index]);
    return units;
  }

  #accumulate(term: number): void {
    const high = this.#high + term;
    const error = errorOf(this.#high, term, high);
    const low = this.#low + error;
    const lost = errorOf(this.#low, error, low);
    this.#high = high;
    this.#low = low;
    if (lost !== 0) this.#addPart(lost);
  }

  #addPart(part: number): void {
    const parts = this.#parts;
    let kept = 0;
    for (let index = 0; index < this.#partCount; index++) {
      const sum = part + parts[index];
      const error = errorOf(part, parts[index], sum);
      parts[kept] = error;
      // The unary plus makes 1 of true, and 0 of false, without a branch.
      kept += +(error !== 0);
      part = sum;
    }
    if (part !== 0) parts[kept++] = part;
    this.#partCount = kept;
    this.#isPlain = false;
  }

  #changeUnusual(term: number, sign: 1 | -1): void {
    if (term !== term) {
      this.gaps += sign;
      return;
    }
    this.count += sign;
    if (term === Infinity) this.#positiveInfinities += sign;
    else if (term === -Infinity) this.#negativeInfinities += sign;
    else this.#huge += toUnits(sign * term);
    this.#isPlain = false;
  }

  /** The rounded quotient of `high + low`, give or take `slack`, and a count; or NaN if floats cannot settle it. */
  #divideWithin(slack: number, count: number): number {
    const high = this.#high;
    const low = this.#low;
    const sum = high + low;
    const estimate = sum / count;
    const excess = remainderOf(sum, estimate, count) + errorOf(high, low, sum);
    const margin = 2 * slack + FEW_ROUNDINGS * Math.abs(excess);
    const lowest = estimate + (excess - margin) / count;
    return canDivide(sum, count) && lowest === estimate + (excess + margin) / count ? lowest : NaN;
  }

  #divideWithCare(count: number): number {
    if (this.#positiveInfinities > 0) return this.#negativeInfinities > 0 ? NaN : Infinity;
    if (this.#negativeInfinities > 0) return -Infinity;
    if (count === 0) return NaN;
    const slack = this.#fold();
    const hasHuge = this.#huge !== 0n;
    this.#isPlain = slack === 0 && !hasHuge;
    if (this.#isPlain && count === 1) return this.#high + this.#low;
    const quotient = hasHuge ? NaN : this.#divideWithin(slack, count);
    return quotient === quotient ? quotient : fromUnits(this.units(), count);
  }

  /** Moves all that they can hold into `high` and `low`, and gives a bound on the parts that are left. */
  #fold(): number {
    const parts = this.#parts;
    this.#addPart(this.#low);
    this.#addPart(this.#high);
    let high = 0;
    let low = 0;
    let left = 0;
    while (this.#partCount > 0 && left === 0) {
      const part = parts[--this.#partCount];
      const lower = low + part;
      const sum = high + lower;
      left = errorOf(low, part, lower);
      low = errorOf(high, lower, sum);
      high = sum;
    }
    if (left !== 0) parts[this.#partCount++] = left;
    this.#high = high;
    this.#low = low;
    return 2 * Math.abs(left);
  }
}
