import { CREATE, EXTEND } from "../common/checks/actions.ts";
import { checkCallback, checkFlag, checkOptions, complaint } from "../common/checks/arguments.ts";
import { MAX_TYPED_LENGTH, measureBlock } from "../common/checks/block_limits.ts";
import { A_BLOCK, BlockReader, checkValues, convertInto, createSamples, PIECE } from "../common/checks/blocks.ts";
import type { Samples } from "../common/dtypes.ts";
import { DataSizeWarning } from "../common/errors.ts";
import { copyIfStored } from "../common/storage.ts";
import { ownLength } from "../common/typed_arrays.ts";
import type { Ring } from "./ring.ts";

const EXTEND_OPTIONS = ["warnSize"];

/** The options of `extend`. */
export interface ExtendOptions {
  /** Whether a block longer than the capacity raises a `DataSizeWarning`. Default `true`. */
  warnSize?: boolean;
}

/** The option of every class that can warn. */
export interface WarningOptions {
  /** Gets each `DataSizeWarning`. By default the first one goes to `console.warn`. */
  onWarning?: (warning: DataSizeWarning) => void;
}

/** The options of `extendUnchecked`, which need no check. */
export const QUIETLY: ExtendOptions = { warnSize: false };

/** One array per dtype, so that a steady stream of foreign blocks allocates nothing. */
const spares: (Samples | undefined)[] = [];

/**
 * Turns a user's block into an array that a ring can copy from. No user code may run between that and the copy.
 * All of the block is checked, but of one that has to be converted only the `keep` newest, or oldest, are kept.
 * @internal
 */
export class Intake {
  /** The true length of the array last returned. */
  length = 0;
  /** The length of the block that it came from. */
  total = 0;
  readonly #ring: Ring;
  readonly #onWarning: ((warning: DataSizeWarning) => void) | undefined;
  #hasWarned = false;

  constructor(ring: Ring, onWarning?: (warning: DataSizeWarning) => void) {
    this.#ring = ring;
    this.#onWarning = checkCallback(ring.owner, CREATE, "onWarning", onWarning);
  }

  /** The block itself where it can be, else a copy that the next call may reuse. */
  accept(action: string, block: unknown, keep: number, keepsOldest = false): Samples {
    const ring = this.#ring;
    const length = ring.overlaps(block) ? -1 : ownLength(ring.type, block);
    if (length <= 0 || length > MAX_TYPED_LENGTH) return this.#acceptOther(action, block, keep, keepsOldest);
    this.length = length;
    this.total = length;
    return block as Samples;
  }

  /** The copy of one of numring's own buffers may need no second one. */
  #acceptOther(action: string, block: unknown, keep: number, keepsOldest: boolean): Samples {
    const stored = copyIfStored(block);
    if (stored !== block) return this.accept(action, stored, keep, keepsOldest);
    return this.copy(action, block, keep, keepsOldest, true);
  }

  /** Always a copy. With `borrows`, the next call may reuse it. */
  copy(action: string, block: unknown, keep: number, keepsOldest: boolean, borrows = false): Samples {
    const ring = this.#ring;
    const { code } = ring.type;
    const total = measureBlock(ring.owner, action, A_BLOCK, block);
    if (total < 0) return this.#drain(action, block, keep, keepsOldest);
    const length = Math.min(total, keep);
    const from = keepsOldest ? 0 : total - length;
    checkValues(ring, action, block, 0, from);
    // The spare is out of the pool while it is filled, in case a getter on the block writes to a buffer.
    const spare = borrows ? spares[code] : undefined;
    if (borrows) spares[code] = undefined;
    const samples = spare?.length === length ? spare : createSamples(ring, action, length);
    convertInto(ring, action, block, from, samples);
    checkValues(ring, action, block, from + length, total);
    if (borrows && length <= PIECE) spares[code] = samples;
    this.length = length;
    this.total = total;
    return samples;
  }

  #drain(action: string, block: unknown, keep: number, keepsOldest: boolean): Samples {
    const reader = new BlockReader(this.#ring, action, block);
    const size = Math.max(keep, PIECE);
    let samples = reader.read(keepsOldest ? keep : size);
    let spent: Samples | undefined;
    if (keepsOldest) reader.skipRest();
    // Two pieces take turns. The last, short one then pushes out the start of the one before.
    while (!keepsOldest && samples.length === size) {
      const next = reader.read(size, spent);
      if (next.length < size) {
        samples.copyWithin(0, next.length).set(next, size - next.length);
        break;
      }
      [samples, spent] = [next, samples];
    }
    this.length = Math.min(samples.length, keep);
    this.total = reader.count;
    return samples.subarray(samples.length - this.length);
  }

  /** `accept` for `extend`: it checks the option names, and warns of a block above the capacity. */
  acceptExtension(
    block: unknown,
    options: ExtendOptions | undefined,
    names = EXTEND_OPTIONS,
    keep: number = this.#ring.capacity,
  ): Samples {
    const { capacity } = this.#ring;
    const warns = options === undefined || this.#wantsWarning(options, names);
    const samples = this.accept(EXTEND, block, keep);
    if (!warns || this.total <= capacity) return samples;
    // The handler may write to other buffers, or shrink the block, so keep a copy or measure it again.
    const kept = samples !== block && this.length <= PIECE ? samples.slice() : samples;
    this.warn(`only the newest ${capacity} samples are kept of a longer block`, this.total);
    return this.accept(EXTEND, kept, keep);
  }

  #wantsWarning(options: ExtendOptions, names: readonly string[]): boolean {
    checkOptions(this.#ring.owner, EXTEND, options, names);
    return checkFlag(this.#ring.owner, EXTEND, "warnSize", options.warnSize, true);
  }

  /** Raises a `DataSizeWarning`: each time to the user's handler, or else once on the console. */
  warn(problem: string, received: number): void {
    if (this.#onWarning === undefined && this.#hasWarned) return;
    this.#hasWarned = true;
    const warning = complaint(DataSizeWarning, this.#ring.owner, "fit a block in", problem, received);
    if (this.#onWarning === undefined) console.warn(`${warning.name}: ${warning.message}`);
    else this.#onWarning(warning);
  }
}
