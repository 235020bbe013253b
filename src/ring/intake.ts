import { EXTEND } from "../common/actions.ts";
import { checkCallback, checkFlag, checkOptions, complaint, CREATE } from "../common/checks.ts";
import type { Samples } from "../common/dtypes.ts";
import { DataSizeWarning } from "../common/errors.ts";
import { toSamples } from "../common/samples.ts";
import { ownLength } from "../common/typed_arrays.ts";
import type { Ring } from "./ring.ts";

const EXTEND_OPTIONS = ["warnSize"];

/** The options of `extend`. */
export interface ExtendOptions {
  /** Whether a block longer than the capacity raises a `DataSizeWarning`. Default `true`. */
  warnSize?: boolean;
}

/** The options of `extendUnchecked`, which need no check. */
export const QUIETLY: ExtendOptions = { warnSize: false };

/**
 * Turns a user's block into an array that a ring can copy from. No user code may run between that and the copy.
 * @internal
 */
export class Intake {
  /** The true length of the array last returned. */
  length = 0;
  readonly #ring: Ring;
  readonly #onWarning: ((warning: DataSizeWarning) => void) | undefined;
  #hasWarned = false;

  constructor(ring: Ring, onWarning?: (warning: DataSizeWarning) => void) {
    this.#ring = ring;
    this.#onWarning = checkCallback(ring.owner, CREATE, "onWarning", onWarning);
  }

  /** The block itself where it can be, else a copy that the next call may reuse. */
  accept(action: string, block: unknown): Samples {
    const ring = this.#ring;
    const length = ring.overlaps(block) ? -1 : ownLength(ring.type, block);
    if (length <= 0) return this.#convert(action, block);
    this.length = length;
    return block as Samples;
  }

  #convert(action: string, block: unknown): Samples {
    const samples = toSamples(this.#ring.owner, action, this.#ring.type, block, true);
    this.length = samples.length;
    return samples;
  }

  /** `accept` for `extend`: it checks the option names, and warns of a block above the capacity. */
  acceptExtension(block: unknown, options: ExtendOptions | undefined, names = EXTEND_OPTIONS): Samples {
    const warns = options === undefined || this.#wantsWarning(options, names);
    const samples = this.accept(EXTEND, block);
    return warns && this.length > this.#ring.capacity ? this.#warn(samples, samples !== block) : samples;
  }

  #wantsWarning(options: ExtendOptions, names: readonly string[]): boolean {
    checkOptions(this.#ring.owner, EXTEND, options, names);
    return checkFlag(this.#ring.owner, EXTEND, "warnSize", options.warnSize, true);
  }

  #warn(samples: Samples, isBorrowed: boolean): Samples {
    if (this.#onWarning === undefined && this.#hasWarned) return samples;
    this.#hasWarned = true;
    const { owner, capacity } = this.#ring;
    const problem = `only the newest ${capacity} samples are kept of a longer block`;
    const warning = complaint(DataSizeWarning, owner, "fit a block in", problem, this.length);
    // The handler may write to other buffers, or shrink the block, so keep a copy or measure it again.
    const kept = isBorrowed ? samples.slice() : samples;
    if (this.#onWarning === undefined) console.warn(`${warning.name}: ${warning.message}`);
    else this.#onWarning(warning);
    return this.accept(EXTEND, kept);
  }
}
