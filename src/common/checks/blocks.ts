/**
 * Turns a user's block into samples, in memory that does not follow the block's length. One of numring's own buffers
 * is the exception, since it is first copied whole.
 * @module
 */
import { isFloat, type Samples } from "../dtypes.ts";
import { copyIfStored } from "../storage.ts";
import { lengthOf, tagOf } from "../typed_arrays.ts";
import { checkAllocation } from "./arguments.ts";
import { MAX_ITEMS, measureBlock, tooLong } from "./block_limits.ts";
import { type SampleRules, toSample } from "./samples.ts";

export const A_BLOCK = "a block";
/** How much of a long block is converted at a time. */
export const PIECE = 2 ** 16;

/** Whether `block` is a typed array of which the dtype can hold every value. */
export function needsNoCheck({ type }: SampleRules, block: unknown): boolean {
  const tag = tagOf(block);
  return tag !== undefined && (tag === type.Array.name || (isFloat(type) && !tag.startsWith("Big")));
}

/** Checks the values from `from` up to `to` of an array or typed array. */
export function checkValues(rules: SampleRules, action: string, block: unknown, from: number, to: number): void {
  if (from === to || needsNoCheck(rules, block)) return;
  for (let index = from; index < to; index++) toSample(rules, action, (block as unknown[])[index]);
}

/** Fills `target` with checked values of an array or typed array, from `from` on. */
export function convertInto(rules: SampleRules, action: string, block: unknown, from: number, target: Samples): void {
  const { length } = target;
  const takesAnyNumber = isFloat(rules.type);
  if (needsNoCheck(rules, block)) {
    return target.set(lengthOf(block) === length ? block as Samples : (block as Samples).subarray(from, from + length));
  }
  for (let index = 0; index < length; index++) {
    const value = (block as unknown[])[from + index];
    target[index] = takesAnyNumber && typeof value === "number" ? value : toSample(rules, action, value);
  }
}

export function createSamples({ owner, type }: SampleRules, action: string, length: number): Samples {
  return checkAllocation(owner, action, length, () => new type.Array(length));
}

/**
 * Reads any block once, from start to end, in checked pieces.
 * @internal
 */
export class BlockReader {
  /** The number of samples given so far. */
  count = 0;
  readonly #rules: SampleRules;
  readonly #action: string;
  readonly #block: unknown;
  readonly #length: number;
  /** Only for what is no array. */
  readonly #iterator: Iterator<unknown> | undefined;
  #hasEnded = false;

  constructor(rules: SampleRules, action: string, block: unknown) {
    this.#rules = rules;
    this.#action = action;
    this.#block = copyIfStored(block);
    this.#length = measureBlock(rules.owner, action, A_BLOCK, this.#block);
    if (this.#length < 0) this.#iterator = (block as Iterable<unknown>)[Symbol.iterator]();
  }

  /** The next `most` samples, or fewer at the end. `spent` is an earlier piece that may be overwritten. */
  read(most: number, spent?: Samples): Samples {
    if (this.#iterator !== undefined) return this.#pull(this.#iterator, most, spent);
    const length = Math.min(most, this.#length - this.count);
    const piece = spent?.length === length ? spent : createSamples(this.#rules, this.#action, length);
    convertInto(this.#rules, this.#action, this.#block, this.count, piece);
    this.count += length;
    return piece;
  }

  /** Checks and counts the rest. */
  skipRest(): void {
    for (let piece = this.read(PIECE); piece.length > 0;) piece = this.read(PIECE, piece);
  }

  #pull(iterator: Iterator<unknown>, most: number, spent: Samples | undefined): Samples {
    const rules = this.#rules;
    const action = this.#action;
    const takesAnyNumber = isFloat(rules.type);
    let piece = spent?.length === most ? spent : createSamples(rules, action, Math.min(most, 64));
    let length = 0;
    for (; length < most && !this.#hasEnded; length++) {
      const { done, value } = iterator.next();
      this.#hasEnded = done === true;
      if (this.#hasEnded) break;
      try {
        if (this.count + length === MAX_ITEMS) throw tooLong(rules.owner, action, A_BLOCK, MAX_ITEMS + 1);
        if (length === piece.length) {
          const full = piece;
          piece = createSamples(rules, action, Math.min(most, 2 * length));
          piece.set(full);
        }
        piece[length] = takesAnyNumber && typeof value === "number" ? value : toSample(rules, action, value);
      } catch (error) {
        iterator.return?.();
        throw error;
      }
    }
    this.count += length;
    return length === piece.length ? piece : piece.subarray(0, length);
  }
}
