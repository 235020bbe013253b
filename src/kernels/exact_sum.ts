import { COUNT_LIMIT, errorOf, fromUnits, HUGE, remainderOf, TINY, toUnits } from "./rounding.ts";

/** A few roundings, as a share of the number rounded. */
const FEW_ROUNDINGS = 2 ** -50;

/**
 * A sum that loses nothing, so that a term can be taken out again. Its sum and mean are rounded once, when asked for.
 *
 * Invariant: the finite terms add up to exactly `high + low + Σ parts + huge`. The parts are in rising order, and no two
 * share a binary digit (Shewchuk, 1997). They hold what `low` cannot, and ordinary data has none.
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
  /** The terms near overflow, in the units of rounding.ts. */
  #huge = 0n;
  #positiveInfinities = 0;
  #negativeInfinities = 0;
  /** Whether `high + low` is all that there is. */
  #isPlain = true;

  add(term: number): void {
    if (!(Math.abs(term) < HUGE)) return this.#changeUnusual(term, 1);
    this.count++;
    this.#accumulate(term);
  }

  /** The term must have been added. */
  remove(term: number): void {
    if (!(Math.abs(term) < HUGE)) return this.#changeUnusual(term, -1);
    this.count--;
    this.#accumulate(-term);
  }

  /** 1 adds, and -1 removes, a run of `length` terms of which `count` are no gaps and add up to exactly `high + low`. */
  changeByRun(sign: 1 | -1, length: number, count: number, high: number, low: number): void {
    this.count += sign * count | 0;
    this.gaps += sign * (length - count) | 0;
    this.#accumulate(sign * high);
    this.#accumulate(sign * low);
  }

  clear(): void {
    this.count =
      this.gaps =
      this.#positiveInfinities =
      this.#negativeInfinities =
        0;
    this.#high = this.#low = this.#partCount = 0;
    this.#huge = 0n;
    this.#isPlain = true;
  }

  sum(): number {
    return this.#isPlain ? this.#high + this.#low : this.#divideWithCare(1);
  }

  mean(): number {
    const mean = this.#divideFloats(this.count, 0);
    return this.#isPlain && mean === mean ? mean : this.#divideWithCare(this.count);
  }

  #accumulate(term: number): void {
    const high = this.#high + term, error = errorOf(this.#high, term, high);
    const low = this.#low + error, lost = errorOf(this.#low, error, low);
    this.#high = high;
    this.#low = low;
    if (lost !== 0) this.#addPart(lost);
  }

  #addPart(part: number): void {
    const parts = this.#parts;
    let kept = 0;
    for (let index = 0; index < this.#partCount; index++) {
      const sum = part + parts[index], error = errorOf(part, parts[index], sum);
      parts[kept] = error;
      kept += +(error !== 0);
      part = sum;
    }
    if (part !== 0) parts[kept++] = part;
    this.#partCount = kept;
    this.#isPlain = false;
  }

  #changeUnusual(term: number, sign: 1 | -1): void {
    if (term !== term) return void (this.gaps += sign);
    this.count += sign;
    if (term === Infinity) this.#positiveInfinities += sign;
    else if (term === -Infinity) this.#negativeInfinities += sign;
    else this.#huge += toUnits(sign * term);
    this.#isPlain = false;
  }

  /**
   * The rounded quotient of `high + low`, give or take `slack`, and a count; or NaN if floats cannot settle it.
   * It corrects an estimate by what the division left over. If that is exact, the correction lands on a tie only when
   * the quotient is one, so the last addition rounds as it should.
   */
  #divideFloats(count: number, slack: number): number {
    const sum = this.#high + this.#low, rest = errorOf(this.#high, this.#low, sum), estimate = sum / count;
    const remainder = remainderOf(sum, estimate, count), excess = remainder + rest;
    const isInRange = count < COUNT_LIMIT && (Math.abs(sum) > TINY || sum === 0);
    if (isInRange && slack === 0 && errorOf(remainder, rest, excess) === 0) return estimate + excess / count;
    const margin = 2 * slack + FEW_ROUNDINGS * Math.abs(excess), lowest = estimate + (excess - margin) / count;
    return isInRange && lowest === estimate + (excess + margin) / count ? lowest : NaN;
  }

  #divideWithCare(count: number): number {
    if (this.#positiveInfinities > 0) return this.#negativeInfinities > 0 ? NaN : Infinity;
    if (this.#negativeInfinities > 0) return -Infinity;
    if (count === 0) return NaN;
    const slack = this.#fold(), hasHuge = this.#huge !== 0n;
    this.#isPlain = slack === 0 && !hasHuge;
    const quotient = hasHuge ? NaN : this.#divideFloats(count, slack);
    return quotient === quotient ? quotient : fromUnits(this.#units(), count);
  }

  /** Moves all that they can hold into `high` and `low`, and gives a bound on the parts that are left. */
  #fold(): number {
    const parts = this.#parts;
    this.#addPart(this.#low);
    this.#addPart(this.#high);
    let high = 0, low = 0, left = 0;
    while (this.#partCount > 0 && left === 0) {
      const part = parts[--this.#partCount], lower = low + part, sum = high + lower;
      left = errorOf(low, part, lower);
      low = errorOf(high, lower, sum);
      high = sum;
    }
    if (left !== 0) parts[this.#partCount++] = left;
    this.#high = high;
    this.#low = low;
    return 2 * Math.abs(left);
  }

  #units(): bigint {
    let units = this.#huge + toUnits(this.#high) + toUnits(this.#low);
    for (let index = 0; index < this.#partCount; index++) units += toUnits(this.#parts[index]);
    return units;
  }
}
