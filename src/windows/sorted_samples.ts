import { ELEMENT_TYPES, INT32, type Samples } from "../common/dtypes.ts";
import { BRANCH, FIRST_BRANCH, HEIGHT, LEAF, PATH, ROOT } from "../kernels/contract.ts";
import { allocate, allocateCells, type Memory } from "../kernels/memory.ts";
import { type Descent, descentOf } from "../kernels/sorted.ts";

const RECORD = 2 * BRANCH + 1;

// A node splits when it is full, and joins or evens out with a neighbour below its minimum.
// The minimums keep the whole structure within three times the size of float32 samples.
const LEAF_MIN = 20;
const BRANCH_MIN = 26;
/** Two nodes join only if that leaves this much room, or the next insertions would split them again. */
const JOINED_ROOM = 4;

// An entry is a branch's number × BRANCH, plus a place in that branch. These give its cells in the links.
const parentOf = (entry: number): number => entry / BRANCH | 0;
const countOf = (entry: number): number => FIRST_BRANCH + parentOf(entry) * RECORD + (entry & (BRANCH - 1));
const childOf = (entry: number): number => countOf(entry) + BRANCH;
const usedOf = (branch: number): number => FIRST_BRANCH + branch * RECORD + 2 * BRANCH;

/** The nodes of one kind: how many were ever taken, and those that were given back. */
interface Pool {
  taken: number;
  readonly free: number[];
}

function emptyPool(pool: Pool): void {
  pool.taken = 0;
  pool.free.length = 0;
}

/**
 * A sorted multiset with access by rank: a B+ tree in typed arrays. A branch has one entry per child, which holds the
 * child's node, its number of samples and its largest sample. It takes no NaN, and does not tell the zeros apart.
 * @internal
 */
export class SortedSamples {
  count = 0;
  /** Cell 0 is the sample that `change` and `countBelow` work on. The entries' maxima follow it. */
  readonly held: Float64Array;
  readonly #values: Samples;
  readonly #links: Samples;
  readonly #descend: Descent;
  readonly #branches: Pool = { taken: 0, free: [] };
  readonly #leaves: Pool = { taken: 0, free: [] };

  /** Makes room for so many samples, of the dtype and the backend of `memory`. */
  constructor(memory: Memory, capacity: number) {
    const { owner, type } = memory;
    const leaves = Math.floor(capacity / LEAF_MIN) + 2;
    const branches = Math.floor(leaves / (BRANCH_MIN - 1)) + 2;
    const memories: [values: Memory, links: Memory, maxima: Memory] = [
      allocate(owner, type, leaves * LEAF, memory.library),
      allocate(owner, ELEMENT_TYPES[INT32], FIRST_BRANCH + branches * RECORD, memory.library),
      allocateCells(memory, 1 + branches * BRANCH),
    ];
    [this.#values, this.#links, this.held] = memories.map(({ data }) => data);
    this.#descend = descentOf(...memories);
    this.clear();
  }

  /** Leaves a root over one empty leaf. */
  clear(): void {
    emptyPool(this.#branches);
    emptyPool(this.#leaves);
    this.count = 0;
    this.#links[HEIGHT] = 0;
    this.#addRoot(this.#take(true));
  }

  /** Puts a new root above the one node that holds every sample. */
  #addRoot(child: number): void {
    const links = this.#links;
    const root = this.#take(false);
    const entry = root * BRANCH;
    links[ROOT] = root;
    links[PATH] = entry;
    links[usedOf(root)] = 1;
    links[countOf(entry)] = this.count;
    links[childOf(entry)] = child;
    links[HEIGHT]++;
  }

  /** 1 inserts the sample held, and -1 removes it, which must be present. */
  change(change: 1 | -1): void {
    const outcome = this.#descend(change);
    this.count += change;
    if ((outcome & 1) === 1 || outcome < 2 * LEAF_MIN || outcome === 2 * LEAF) this.#repair(outcome >> 1, change);
  }

  /** The sample that has `rank` others before it. */
  at(rank: number): number {
    return this.#values[this.#positionOf(rank)];
  }

  /** How many samples are strictly below the one held. */
  countBelow(): number {
    this.#descend(0);
    const links = this.#links;
    const entry = links[PATH + links[HEIGHT] - 1];
    const first = links[childOf(entry)] * LEAF;
    let below = 0;
    while (below < links[countOf(entry)] && this.#values[first + below] < this.held[0]) below++;
    for (let level = 0; level < links[HEIGHT]; level++) {
      for (let passed = links[PATH + level]; passed % BRANCH > 0;) below += links[countOf(--passed)];
    }
    return below;
  }

  #positionOf(rank: number): number {
    const links = this.#links;
    let node = links[ROOT];
    for (let level = links[HEIGHT]; level > 0; level--) {
      let cell = FIRST_BRANCH + node * RECORD;
      for (let count = links[cell]; rank >= count; count = links[++cell]) rank -= count;
      node = links[cell + BRANCH];
    }
    return node * LEAF + rank;
  }

  /** After a change that left a leaf with `size` samples. */
  #repair(size: number, change: number): void {
    const links = this.#links;
    const lowest = links[HEIGHT] - 1;
    if (size > 0) {
      for (let level = lowest; level >= 0; level--) this.#updateMaximum(links[PATH + level], level === lowest);
    }
    if (size === LEAF) this.#split(lowest, true);
    else if (size < LEAF_MIN && change < 0) this.#refill(lowest, true);
  }

  #updateMaximum(entry: number, isLeaf: boolean): void {
    const child = this.#links[childOf(entry)];
    const size = this.#sizeOf(entry, isLeaf);
    this.held[1 + entry] = isLeaf ? this.#values[child * LEAF + size - 1] : this.held[child * BRANCH + size];
  }

  /** The samples in the leaf, or the entries in the branch, that `entry` points to. */
  #sizeOf(entry: number, isLeaf: boolean): number {
    return this.#links[isLeaf ? countOf(entry) : usedOf(this.#links[childOf(entry)])];
  }

  #take(isLeaf: boolean): number {
    const pool = this.#poolOf(isLeaf);
    return pool.free.pop() ?? pool.taken++;
  }

  #poolOf(isLeaf: boolean): Pool {
    return isLeaf ? this.#leaves : this.#branches;
  }

  /** Halves the full child of the path's entry at `level`. */
  #split(level: number, isLeaf: boolean): void {
    const links = this.#links;
    const entry = links[PATH + level];
    const parent = parentOf(entry);
    const sibling = this.#take(isLeaf);
    this.#move(false, entry + 2, entry + 1, parent * BRANCH + links[usedOf(parent)]++ - entry - 1);
    links[childOf(entry + 1)] = sibling;
    links[countOf(entry + 1)] = 0;
    if (!isLeaf) links[usedOf(sibling)] = 0;
    this.#share(entry, isLeaf, this.#sizeOf(entry, isLeaf) >> 1);
    if (links[usedOf(parent)] < BRANCH) return;
    if (level === 0) this.#addRoot(parent);
    this.#split(Math.max(0, level - 1), false);
  }

  /** Brings the child of the path's entry at `level` back to its minimum, with the help of a neighbour. */
  #refill(level: number, isLeaf: boolean): void {
    const links = this.#links;
    const parent = parentOf(links[PATH + level]);
    const used = links[usedOf(parent)];
    if (used === 1) return;
    const entry = Math.min(links[PATH + level], parent * BRANCH + used - 2);
    const total = this.#sizeOf(entry, isLeaf) + this.#sizeOf(entry + 1, isLeaf);
    if (total >= (isLeaf ? LEAF : BRANCH) - JOINED_ROOM) return this.#share(entry, isLeaf, total >> 1);

    this.#share(entry, isLeaf, total);
    this.#poolOf(isLeaf).free.push(links[childOf(entry + 1)]);
    this.#move(false, entry + 1, entry + 2, parent * BRANCH + links[usedOf(parent)]-- - entry - 2);
    if (level > 0 && used <= BRANCH_MIN) this.#refill(level - 1, false);
    else if (level === 0 && used === 2 && !isLeaf) {
      this.#branches.free.push(parent);
      links[ROOT] = links[childOf(entry)];
      links[HEIGHT]--;
    }
  }

  /** Moves items between the children of `entry` and the next entry, until the first has `kept`. */
  #share(entry: number, isLeaf: boolean, kept: number): void {
    const links = this.#links;
    const width = isLeaf ? LEAF : BRANCH;
    const first = links[childOf(entry)];
    const second = links[childOf(entry + 1)];
    const firstSize = this.#sizeOf(entry, isLeaf);
    const secondSize = this.#sizeOf(entry + 1, isLeaf);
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
      links[usedOf(first)] = kept;
      links[usedOf(second)] = secondSize + surplus;
      count = 0;
      for (let item = 0; item < kept; item++) count += links[countOf(first * BRANCH + item)];
    }
    links[countOf(entry + 1)] += links[countOf(entry)] - count;
    links[countOf(entry)] = count;
    this.#updateMaximum(entry, isLeaf);
    if (secondSize + surplus > 0) this.#updateMaximum(entry + 1, isLeaf);
  }

  /** Moves samples, or entries. */
  #move(isLeaf: boolean, to: number, from: number, count: number): void {
    if (count === 0) return;
    if (isLeaf) this.#values.copyWithin(to, from, from + count);
    else {
      this.#links.copyWithin(countOf(to), countOf(from), countOf(from) + count);
      this.#links.copyWithin(childOf(to), childOf(from), childOf(from) + count);
      this.held.copyWithin(1 + to, 1 + from, 1 + from + count);
    }
  }
}
