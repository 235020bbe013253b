/**
 * Largest-Triangle-Three-Buckets (Steinarsson, 2013). The points between the first and the last are cut into buckets.
 * From each it keeps the point that makes the largest triangle with the last point kept and the mean of the next
 * bucket. native/series/triangles.zig follows this step for step.
 * @module
 */
import { reaches } from "../../common/typed_arrays.ts";
import type { NativeLibrary } from "../native_library.ts";

/** A mean adds up so many interleaved sums, as a vector does. */
const CHAINS = 8;

/**
 * Some points with no gaps. Without `xs`, a point's x is its index.
 * @internal
 */
export interface Points {
  readonly xs: Float64Array | undefined;
  readonly ys: Float64Array;
  readonly count: number;
}

/** Fills `chosen` with indexes. It must have at least three elements, and fewer than there are points. */
export function chooseTriangles(library: NativeLibrary | undefined, points: Points, chosen: Uint32Array): void {
  const { xs, ys, count } = points;
  const width = chosen.length;
  if (library !== undefined && reaches(ys, count) && reaches(xs ?? ys, count)) {
    return library.kernels.chooseTriangles(ys, xs ?? ys, chosen, count, width, xs === undefined ? 0 : 1);
  }
  const sums = new Float64Array(CHAINS);
  chosen[0] = 0;
  for (let bucket = 0; bucket < width - 2; bucket++) {
    const start = borderOf(bucket, count, width);
    const end = borderOf(bucket + 1, count, width);
    const nextEnd = borderOf(bucket + 2, count, width);
    const previous = chosen[bucket];
    const beforeX = xs === undefined ? previous : xs[previous];
    const beforeY = ys[previous];
    const afterX = xs === undefined ? (end + nextEnd - 1) / 2 : meanOf(xs, end, nextEnd, sums);
    const afterY = meanOf(ys, end, nextEnd, sums);
    let bestArea = -1;
    let bestPlace = start;
    for (let place = start; place < end; place++) {
      const x = xs === undefined ? place : xs[place];
      const area = Math.abs((beforeX - afterX) * (ys[place] - beforeY) - (beforeX - x) * (afterY - beforeY));
      if (area > bestArea) {
        bestArea = area;
        bestPlace = place;
      }
    }
    chosen[bucket + 1] = bestPlace;
  }
  chosen[width - 1] = count - 1;
}

/** Where a bucket starts. The last point is a bucket of its own. */
function borderOf(bucket: number, count: number, width: number): number {
  if (bucket >= width - 2) return count - 1 + (bucket - (width - 2));
  return (bucket * ((count - 2) / (width - 2)) >>> 0) + 1;
}

function meanOf(values: Float64Array, from: number, to: number, sums: Float64Array): number {
  const wholeEnd = to - (to - from) % CHAINS;
  sums.fill(0);
  for (let at = from; at < wholeEnd; at++) sums[(at - from) % CHAINS] += values[at];
  let sum = 0;
  for (let chain = 0; chain < CHAINS; chain++) sum += sums[chain];
  for (let at = wholeEnd; at < to; at++) sum += values[at];
  return sum / (to - from);
}
