/**
 * The calls to the native series kernels. They are here, and reached through the library, so that the pure entry does
 * not bundle them.
 * @module
 */
import { lengthOf, mayShareBuffer, reaches, tagOf } from "../../common/typed_arrays.ts";
import type { Address, NativeKernels } from "../contract.ts";
import type { Memory } from "../memory.ts";
import { type Job, type NativeSeries, SLACK, STATE_SIZE } from "../series.ts";

export function seriesOf(kernels: NativeKernels): NativeSeries {
  return {
    roll: (work, job) => kernels.roll(job.figure, described(work, job)) === 1,

    rollDirectly(work, job, xs, ys, out) {
      const end = job.origin + job.held + SLACK;
      if (job.duration > 0 || !reaches(out, end)) return false;
      if (![xs, ys].every((array) => reaches(array, end) && !mayShareBuffer(array, out))) return false;
      job.xs = job.ys = job.origin;
      job.times = 0;
      job.out = job.origin + job.first;
      return kernels.rollDirectly(job.figure, described(work, job), xs as Float64Array, ys as Float64Array, out) === 0;
    },

    weigh(figure, { alpha, seed, adjusts, skipsNaN }, work, values, from, out, to, count) {
      work.data.set([alpha, seed, +adjusts, +skipsNaN], STATE_SIZE);
      kernels.weigh(figure, work.address, values, from, out, to, count);
    },

    widen(values, from, to, work, at) {
      if (tagOf(values) !== "Float32Array" || lengthOf(values) < to || to <= from) return false;
      kernels.widen(values as Float32Array, from, to - from, work.address, at);
      return true;
    },
  };
}

/** Writes the `Header` of native/series/job.zig. */
function described(work: Memory, job: Job): Address {
  const { xs, ys, times, out, scratch, held, first, count, origin, behind, ahead, duration, least, option, q } = job;
  const skips = +job.skipsNaN, { data } = work;
  data.set([xs, ys, times, out, scratch, held, first, count, origin, behind, ahead, duration, least, skips, option, q]);
  return work.address;
}
