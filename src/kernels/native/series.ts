/**
 * The calls to the native series kernels. They are here, and reached through the library, so that the pure entry does
 * not bundle them.
 * @module
 */
import { lengthOf, reaches, sharesBuffer, tagOf } from "../../common/typed_arrays.ts";
import type { Address, NativeKernels } from "../contract.ts";
import type { Memory } from "../memory.ts";
import { HEADER_SIZE, type Job, type NativeSeries, SLACK } from "../series.ts";

export function seriesOf(kernels: NativeKernels): NativeSeries {
  return {
    roll: (work, job) => kernels.roll(job.figure, described(work, job)) === 1,

    rollDirectly(work, job, xs, ys, out) {
      const end = job.origin + job.held + SLACK;
      if (job.duration > 0 || !reaches(out, end)) return false;
      if (![xs, ys].every((array) => reaches(array, end) && !sharesBuffer(array, out))) return false;
      job.xs = job.ys = job.origin;
      job.out = job.origin + job.first;
      return kernels.rollDirectly(job.figure, described(work, job), xs as Float64Array, ys as Float64Array, out) === 0;
    },

    widen(values, from, to, work, at) {
      if (tagOf(values) !== "Float32Array" || lengthOf(values) < to || to <= from) return false;
      kernels.widen(values as Float32Array, from, to - from, work.address, at);
      return true;
    },
  };
}

function described(work: Memory, job: Job): Address {
  // On V8, `Object.values` would take a twentieth as long as the whole piece. Any inherited names come last.
  let cell = 0;
  for (const name in job) if (cell < HEADER_SIZE) work.data[cell++] = job[name as "q"];
  return work.address;
}
