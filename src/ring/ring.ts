import { APPEND } from "../common/actions.ts";
import { notANumber, type Owner } from "../common/checks.ts";
import type { ElementType, Samples } from "../common/dtypes.ts";
import * as dtypes from "../common/dtypes.ts";
import { toSample } from "../common/samples.ts";
import { ownLength, sharesBuffer } from "../common/typed_arrays.ts";
import { copyIn, copyOut } from "../kernels/copy.ts";
import { allocate, type Memory } from "../kernels/memory.ts";
import { Cursor } from "./cursor.ts";

// Local copies: V8 folds these into the code, but loads an import at every use.
const FLOAT32 = dtypes.FLOAT32;

/**
 * Typed storage under a cursor. With several channels each has a plane of `size` slots, and they share the cursor.
 * Callers have checked every count.
 * @internal
 */
export class Ring extends Cursor {
  declare readonly owner: Owner;
  declare readonly type: ElementType;
  declare readonly code: number;
  declare readonly channels: number;
  declare memory: Memory;
  declare data: Samples;

  constructor(memory: Memory, capacity: number, channels = 1) {
    super(Math.floor(memory.data.length / channels), capacity);
    this.owner = memory.owner;
    this.type = memory.type;
    this.code = memory.type.code;
    this.channels = channels;
    this.memory = memory;
    this.data = memory.data;
  }

  /** Checks and stores one sample. */
  append(value: unknown): void {
    if (typeof value !== "number" || this.code > FLOAT32) return appendChecked(this, value);
    const slot = this.claim();
    // Each store has a line of its own, so that it sees one kind of array (bench/polymorphism_bench.ts).
    if (this.code === FLOAT32) this.data[slot] = value;
    else this.data[slot] = value;
  }

  /** `append` for a ring of floats. Gives the sample as it was stored. */
  appendFloat(value: unknown): number {
    if (typeof value !== "number") throw refusalOf(this, value);
    const slot = this.claim();
    return this.code === FLOAT32 ? this.data[slot] = Math.fround(value) : this.data[slot] = value;
  }

  /**
   * The usual case of `write`, straight from a user's block: an array of the ring's own type that needs no wrap.
   * Gives its length, or 0 after doing nothing. JIT compilers give up inlining on the long way round.
   */
  tryWrite(block: unknown): number {
    const { memory, head, size, capacity } = this, count = ownLength(this.type, block);
    if (count <= 0 || count > size - head || count > capacity || memory.isLent === true) return 0;
    copyIn(memory, head, block as Samples, 0, count, count);
    this.advance(count);
    return count;
  }

  /** Stores a block of `length` samples, or as many of its newest as fit. */
  write(block: Samples, length: number): void {
    const count = Math.min(length, this.capacity);
    this.store(this.head, block, length - count, count, length);
    this.advance(count);
  }

  /** Copies part of a block of `length` samples into the slots from `slot` on. The cursor stays. */
  store(slot: number, block: Samples, from: number, count: number, length: number, channel = 0): void {
    const plane = channel * this.size, run = this.run(slot, count);
    copyIn(this.memory, plane + slot, block, from, run, length);
    if (run < count) copyIn(this.memory, plane, block, from + run, count - run, length);
  }

  /** Copies the slots from `slot` on into `out`. The cursor stays. */
  load(slot: number, out: Samples, to: number, count: number, channel = 0): void {
    const plane = channel * this.size, run = this.run(slot, count);
    copyOut(this.memory, plane + slot, out, to, run);
    if (run < count) copyOut(this.memory, plane, out, to + run, count - run);
  }

  /** A new array of `count` elements from `index` on. */
  copy(index: number, count: number, channel = 0): Samples {
    const out = new this.type.Array(count);
    this.load(this.slot(index), out, 0, count, channel);
    return out;
  }

  /** Sets `count` slots from `slot` on, in every channel. */
  fill(slot: number, count: number, sample: number): void {
    const run = this.run(slot, count);
    for (let plane = 0; plane < this.channels * this.size; plane += this.size) {
      this.data.fill(sample, plane + slot, plane + slot + run);
      this.data.fill(sample, plane, plane + count - run);
    }
  }

  /** `count` slots from `slot` on, as one or two live subarrays. */
  lend(slot: number, count: number, channel = 0): Samples[] {
    const plane = channel * this.size, run = this.run(slot, count);
    const first = this.memory.lend(plane + slot, run);
    return run < count ? [first, this.memory.lend(plane, count - run)] : [first];
  }

  /** Whether a user's array is part of the storage. */
  overlaps(array: unknown): boolean {
    return this.memory.isLent === true && sharesBuffer(array, this.data);
  }

  /** Moves the newest (or oldest) samples that fit into new storage, from slot 0 on. A failure changes nothing. */
  resize(action: string, size: number, capacity: number, keepsOldest = false): void {
    const memory = allocate(this.owner, this.type, size * this.channels, this.memory.library, action);
    const kept = Math.min(this.length, capacity);
    for (let channel = 0; channel < this.channels; channel++) {
      this.load(this.slot(keepsOldest ? 0 : this.length - kept), memory.data, channel * size, kept, channel);
    }
    this.memory = memory;
    this.data = memory.data;
    this.size = size;
    this.capacity = capacity;
    this.clear();
    this.advance(kept);
  }
}

function appendChecked(ring: Ring, value: unknown): void {
  const sample = toSample(ring.owner, APPEND, ring.type, value);
  ring.data[ring.claim()] = sample;
}

function refusalOf(ring: Ring, value: unknown): Error {
  return notANumber(ring.owner, APPEND, "a sample", value);
}
