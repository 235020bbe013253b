import { COMPUTE } from "../../common/checks/actions.ts";
import { checkAllocation, type Owner } from "../../common/checks/arguments.ts";
import { endNear } from "../search.ts";

/**
 * Some runs of rows, in order. None is empty, and none overlaps another.
 * @internal
 */
export class BucketList {
  length = 0;
  /** The first row of each bucket, and the row after its last. The arrays have room to spare. */
  starts: Uint32Array = new Uint32Array(64);
  ends: Uint32Array = new Uint32Array(64);
  readonly #owner: Owner;

  constructor(owner: Owner) {
    this.#owner = owner;
  }

  /** Adds the bucket that starts at a row, and runs while `belongs` holds but not beyond `limit`. Gives its end. */
  addFrom(start: number, limit: number, belongs: (row: number) => boolean): number {
    // Most buckets are about as long as the one before.
    const last = this.length - 1;
    const lastLength = last < 0 ? 1 : this.ends[last] - this.starts[last];
    const end = endNear(Math.min(start + lastLength, limit), start, limit, belongs);
    if (this.length === this.starts.length) {
      this.starts = this.#doubled(this.starts);
      this.ends = this.#doubled(this.ends);
    }
    this.starts[this.length] = start;
    this.ends[this.length] = end;
    this.length++;
    return end;
  }

  #doubled(rows: Uint32Array): Uint32Array {
    const doubled = checkAllocation(this.#owner, COMPUTE, 2 * rows.length, () => new Uint32Array(2 * rows.length));
    doubled.set(rows);
    return doubled;
  }
}
