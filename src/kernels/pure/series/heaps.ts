// Quantiles, from two heaps: one of the samples up to the quantile, and one of those above it.
import { interpolate, positionOf } from "../../figures.ts";
import { integersAt, type Job } from "../../series_contract.ts";
import { isEnough, windowsOf } from "./windows.ts";

/** The children of a node. With four, a sample crosses half as many levels as with two. */
const FAN = 4;

/** Its lowest key is on top. Infinities follow the last node, so that every node has all its children. */
class Heap {
  size = 0;
  readonly keys: Float64Array;
  readonly #samples: Int32Array;
  /** For each sample of the piece, twice its node plus the side of its heap. Both heaps share it. */
  readonly #places: Int32Array;
  readonly #side: number;

  constructor(cells: Float64Array, at: number, room: number, places: Int32Array, side: number) {
    this.keys = cells.subarray(at, at + room).fill(Infinity);
    this.#samples = integersAt(cells, at + room, room);
    this.#places = places;
    this.#side = side;
  }

  sampleOnTop(): number {
    return this.#samples[0];
  }

  push(key: number, sample: number): void {
    this.put(this.size++, key, sample);
  }

  remove(node: number): void {
    const last = --this.size, key = this.keys[last];
    this.keys[last] = Infinity;
    if (node < last) this.put(node, key, this.#samples[last]);
  }

  /** Puts a sample in the place of a node, and moves it up or down to where it belongs. */
  put(node: number, key: number, sample: number): void {
    const { keys, size } = this, samples = this.#samples, places = this.#places, side = this.#side, from = node;
    for (let parent = (node - 1) >> 2; node > 0 && key < keys[parent]; node = parent, parent = (node - 1) >> 2) {
      keys[node] = keys[parent];
      places[samples[node] = samples[parent]] = 2 * node + side;
    }
    for (let first = FAN * node + 1; node >= from && first < size; first = FAN * node + 1) {
      const left = first + +(keys[first + 1] < keys[first]), right = first + 2 + +(keys[first + 3] < keys[first + 2]);
      const child = left + ((right - left) & (0 - +(keys[right] < keys[left])));
      if (!(keys[child] < key)) break;
      keys[node] = keys[child];
      places[samples[node] = samples[child]] = 2 * node + side;
      node = child;
    }
    keys[node] = key;
    places[samples[node] = sample] = 2 * node + side;
  }
}

const roomFor = (held: number, window: number): number => (window || held) + FAN + 1;

export function heapsNeed(held: number, window: number): number {
  return 4 * roomFor(held, window) + held;
}

/** The lower heap's keys are negated, so a top passes from one heap to the other by a change of sign. */
function moveTop(from: Heap, to: Heap): void {
  const key = from.keys[0], sample = from.sampleOnTop();
  from.remove(0);
  to.push(-key, sample);
}

function exchangeTops(lower: Heap, upper: Heap): void {
  const key = lower.keys[0], sample = lower.sampleOnTop();
  lower.put(0, -upper.keys[0], upper.sampleOnTop());
  upper.put(0, -key, sample);
}

/** Says whether it has done the job, which it leaves at a -0, since a comparison cannot tell that from 0. */
export function quantilesByHeaps(cells: Float64Array, job: Job): boolean {
  const { xs, out, scratch } = job, { starts, ends } = windowsOf(cells, job), room = roomFor(job.held, job.window);
  const places = integersAt(cells, scratch + 4 * room, job.held);
  const lower = new Heap(cells, scratch, room, places, 0), upper = new Heap(cells, scratch + 2 * room, room, places, 1);
  for (let k = 0, start = starts[0], end = start; k < job.count; k++) {
    // One sample leaves and one arrives at each turn, where there are any.
    while (start < starts[k] || end < ends[k]) {
      const leaving = start < starts[k] && start < end ? cells[xs + start++] : NaN;
      const arriving = end < ends[k] ? cells[xs + end++] : NaN;
      if (arriving === 0 && 1 / arriving < 0) return false;
      if (leaving === leaving) {
        const place = places[start - 1], heap = place & 1 ? upper : lower;
        if (arriving === arriving) heap.put(place >> 1, (2 * (place & 1) - 1) * arriving, end - 1);
        else heap.remove(place >> 1);
      } else if (arriving === arriving) upper.push(arriving, end - 1);
      if (-lower.keys[0] > upper.keys[0]) exchangeTops(lower, upper);
    }
    const present = lower.size + upper.size;
    cells[out + k] = NaN;
    if (!isEnough(job, present, end - start)) continue;
    const position = positionOf(job.q, present, job.option), rank = position | 0;
    while (lower.size > rank + 1) moveTop(lower, upper);
    while (lower.size < rank + 1) moveTop(upper, lower);
    cells[out + k] = position === rank ? -lower.keys[0] : interpolate(-lower.keys[0], upper.keys[0], position - rank);
  }
  return true;
}
