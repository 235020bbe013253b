import { checkAllocation, CREATE } from "../common/checks.ts";
import type { Samples } from "../common/dtypes.ts";
import type { Ring } from "../ring/ring.ts";

// A node splits when it is full, and joins or evens out with a neighbour below its minimum.
// The minimums keep the whole structure within three times the size of float32 samples.
const LEAF = 48;
const LEAF_MIN = 20;
const BRANCH = 64;
const BRANCH_MIN = 26;
const MAX_HEIGHT = 8;

/** Hands out node numbers, so that a steady stream allocates nothing. */
class Pool {
  readonly #returned: Int32Array;
  #returnedCount = 0;
  #next = 0;

  constructor(size: number) {
    this.#returned = new Int32Array(size);
  }

  take(): number {
    return this.#returnedCount > 0 ? this.#returned[--this.#returnedCount] : this.#next++;
  }

  give(node: number): void {
    this.#returned[this.#returnedCount++] = node;
  }

  copyFrom(smaller: Pool): void {
    this.#returned.set(smaller.#returned);
    this.#returnedCount = smaller.#returnedCount;
    this.#next = smaller.#next;
  }

  clear(): void {
    this.#returnedCount = this.#next = 0;
  }
}

/**
 * A sorted multiset with access by rank: a B+ tree in typed arrays. A branch has one entry per child, which holds the
 * child's node, its number of samples and its largest sample. It takes no NaN, and does not tell the zeros apart.
 * Samples come as an array and an index, because a float argument may be boxed.
 * @internal
 */
export class SortedSamples {
  count = 0;
  readonly #values: Samples;
  readonly #leaves: Pool;
  readonly #branches: Pool;
  readonly #entriesUsed: Int32Array;
  readonly #children: Int32Array;
  readonly #counts: Int32Array;
  readonly #maxima: Float64Array;
  /** The entries that the last descent went through, from the root down. */
  readonly #path = new Int32Array(MAX_HEIGHT);
  #root = 0;
  /** Levels of branches. */
  #height = 1;

  /** Makes room for as many samples as `ring` holds. */
  static sizedFor(ring: Ring): SortedSamples {
    return checkAllocation(ring.owner, CREATE, ring.capacity, () => new SortedSamples(ring));
  }

  private constructor({ capacity, type }: Ring) {
    const leaves = Math.floor(capacity / LEAF_MIN) + 2, branches = Math.floor(leaves / (BRANCH_MIN - 1)) + 2;
    this.#values = new type.Array(leaves * LEAF);
    this.#leaves = new Pool(leaves);
    this.#branches = new Pool(branches);
    this.#entriesUsed = new Int32Array(branches);
    this.#children = new Int32Array(branches * BRANCH);
    this.#counts = new Int32Array(branches * BRANCH);
    this.#maxima = new Float64Array(branches * BRANCH);
    this.clear();
  }

  /** Takes over the contents of a smaller set, which is far quicker than sorting them again. */
  copyFrom(smaller: SortedSamples): void {
    this.#values.set(smaller.#values);
    this.#leaves.copyFrom(smaller.#leaves);
    this.#branches.copyFrom(smaller.#branches);
    this.#entriesUsed.set(smaller.#entriesUsed);
    this.#children.set(smaller.#children);
    this.#counts.set(smaller.#counts);
    this.#maxima.set(smaller.#maxima);
    this.#root = smaller.#root;
    this.#height = smaller.#height;
    this.count = smaller.count;
  }

  clear(): void {
    this.#leaves.clear();
    this.#branches.clear();
    this.count = 0;
    this.#height = 0;
    this.#addRoot(this.#leaves.take());
    this.#maxima[0] = -Infinity;
  }

  insert(samples: Samples, index: number): void {
    const entry = this.#descend(samples, index, 1), sample = samples[index], values = this.#values;
    const first = this.#children[entry] * LEAF, size = this.#counts[entry];
    let at = first + size - 1;
    for (; at > first && values[at - 1] > sample; at--) values[at] = values[at - 1];
    values[at] = sample;
    this.count++;
    if (at === first + size - 1) this.#updateMaxima();
    if (size === LEAF) this.#split(this.#height - 1);
  }

  /** The sample must be present. */
  remove(samples: Samples, index: number): void {
    const entry = this.#descend(samples, index, -1), sample = samples[index], values = this.#values;
    const size = this.#counts[entry];
    let at = this.#children[entry] * LEAF + size, carried = values[at];
    const wasLargest = carried === sample;
    while (carried > sample) {
      const next = values[--at];
      values[at] = carried;
      carried = next;
    }
    this.count--;
    if (wasLargest && size > 0) this.#updateMaxima();
    if (size < LEAF_MIN) this.#refill(this.#height - 1);
  }

  /** The sample that has `rank` others before it. */
  at(rank: number): number {
    return this.#values[this.#positionOf(rank)];
  }

  #positionOf(rank: number): number {
    const counts = this.#counts;
    let node = this.#root;
    for (let level = 0; level < this.#height; level++) {
      let entry = node * BRANCH;
      while (rank >= counts[entry]) rank -= counts[entry++];
      node = this.#children[entry];
    }
    return node * LEAF + rank;
  }

  /** How many samples are strictly below `samples[index]`. */
  countBelow(samples: Samples, index: number): number {
    const entry = this.#descend(samples, index, 0), first = this.#children[entry] * LEAF;
    let below = 0;
    while (below < this.#counts[entry] && this.#values[first + below] < samples[index]) below++;
    for (let level = 0; level < this.#height; level++) {
      const taken = this.#path[level];
      for (let passed = taken - taken % BRANCH; passed < taken; passed++) below += this.#counts[passed];
    }
    return below;
  }

  /** Finds the entry of the first leaf that reaches the sample, adding `change` to the counts on the way. */
  #descend(samples: Samples, index: number, change: number): number {
    const sample = samples[index], maxima = this.#maxima;
    let node = this.#root, entry = 0;
    for (let level = 0; level < this.#height; level++) {
      entry = node * BRANCH;
      // A binary search with no branch to mispredict.
      for (let span = this.#entriesUsed[node], half = span >> 1; half > 0; span -= half, half = span >> 1) {
        entry += half * +(maxima[entry + half - 1] < sample);
      }
      this.#counts[entry] += change;
      this.#path[level] = entry;
      node = this.#children[entry];
    }
    return entry;
  }

  #updateMaxima(): void {
    for (let level = this.#height - 1; level >= 0; level--) this.#updateMaximum(this.#path[level], level);
  }

  #updateMaximum(entry: number, level: number): void {
    const child = this.#children[entry];
    this.#maxima[entry] = this.#holdsLeaves(level)
      ? this.#values[child * LEAF + this.#counts[entry] - 1]
      : this.#maxima[child * BRANCH + this.#entriesUsed[child] - 1];
  }

  #holdsLeaves(level: number): boolean {
    return level === this.#height - 1;
  }

  /** The samples in the leaf, or the entries in the branch, that `entry` points to. */
  #sizeOf(entry: number, level: number): number {
    return this.#holdsLeaves(level) ? this.#counts[entry] : this.#entriesUsed[this.#children[entry]];
  }

  #addRoot(child: number): void {
    this.#root = this.#branches.take();
    this.#entriesUsed[this.#root] = 1;
    this.#children[this.#root * BRANCH] = child;
    this.#counts[this.#root * BRANCH] = this.count;
    this.#path.copyWithin(1, 0)[0] = this.#root * BRANCH;
    this.#height++;
  }

  /** Halves the full child of the path's entry at `level`. */
  #split(level: number): void {
    const entry = this.#path[level], parent = Math.floor(entry / BRANCH), isLeaf = this.#holdsLeaves(level);
    const sibling = (isLeaf ? this.#leaves : this.#branches).take();
    this.#moveEntries(entry + 2, entry + 1, parent * BRANCH + this.#entriesUsed[parent]++ - entry - 1);
    this.#children[entry + 1] = sibling;
    this.#counts[entry + 1] = 0;
    if (!isLeaf) this.#entriesUsed[sibling] = 0;
    this.#share(entry, level, this.#sizeOf(entry, level) >> 1);
    if (this.#entriesUsed[parent] < BRANCH) return;
    if (level === 0) this.#addRoot(parent);
    this.#split(Math.max(0, level - 1));
  }

  /** Brings the child of the path's entry at `level` back to its minimum, with the help of a neighbour. */
  #refill(level: number): void {
    const parent = Math.floor(this.#path[level] / BRANCH), used = this.#entriesUsed[parent];
    if (used === 1) return;
    const entry = Math.min(this.#path[level], parent * BRANCH + used - 2), isLeaf = this.#holdsLeaves(level);
    const total = this.#sizeOf(entry, level) + this.#sizeOf(entry + 1, level);
    if (total >= (isLeaf ? LEAF : BRANCH) - 4) return this.#share(entry, level, total >> 1);

    this.#share(entry, level, total);
    (isLeaf ? this.#leaves : this.#branches).give(this.#children[entry + 1]);
    this.#moveEntries(entry + 1, entry + 2, parent * BRANCH + this.#entriesUsed[parent]-- - entry - 2);
    if (level > 0 && used <= BRANCH_MIN) this.#refill(level - 1);
    else if (level === 0 && used === 2 && !isLeaf) {
      this.#branches.give(parent);
      this.#root = this.#children[entry];
      this.#height--;
    }
  }

  /** Moves items between the children of `entry` and the next entry, until the first has `kept`. */
  #share(entry: number, level: number, kept: number): void {
    const isLeaf = this.#holdsLeaves(level), width = isLeaf ? LEAF : BRANCH;
    const first = this.#children[entry], second = this.#children[entry + 1];
    const firstSize = this.#sizeOf(entry, level), secondSize = this.#sizeOf(entry + 1, level);
    const surplus = firstSize - kept;
    if (surplus > 0) {
      this.#move(isLeaf, second * width + surplus, second * width, secondSize);
      this.#move(isLeaf, second * width, first * width + kept, surplus);
    } else {
      this.#move(isLeaf, first * width + firstSize, second * width, kept - firstSize);
      this.#move(isLeaf, second * width, second * width - surplus, secondSize + surplus);
    }
    let count = kept;
    if (!isLeaf) {
      this.#entriesUsed[first] = kept;
      this.#entriesUsed[second] = secondSize + surplus;
      count = 0;
      for (let item = 0; item < kept; item++) count += this.#counts[first * BRANCH + item];
    }
    this.#counts[entry + 1] += this.#counts[entry] - count;
    this.#counts[entry] = count;
    this.#updateMaximum(entry, level);
    if (secondSize + surplus > 0) this.#updateMaximum(entry + 1, level);
  }

  #move(isLeaf: boolean, to: number, from: number, count: number): void {
    if (!isLeaf) this.#moveEntries(to, from, count);
    else if (count > 0) this.#values.copyWithin(to, from, from + count);
  }

  #moveEntries(to: number, from: number, count: number): void {
    if (count === 0) return;
    this.#children.copyWithin(to, from, from + count);
    this.#counts.copyWithin(to, from, from + count);
    this.#maxima.copyWithin(to, from, from + count);
  }
}
