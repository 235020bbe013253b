import { ownerNamed } from "../common/checks/arguments.ts";
import { FLOAT64_TYPE } from "../common/dtypes.ts";
import { byteLengthOf } from "../common/typed_arrays.ts";
import { allocate, type Memory } from "./memory.ts";
import { PureEnvelope } from "./pure/envelope.ts";
import type { EnvelopeJob, EnvelopeKernel, Floats } from "./pyramid.ts";

const REQUEST_CELLS = 13;
let sharedRequest: Memory | undefined;

/** The kernel for this storage and its tiers, neither of which may ever be lent. Not for 64-bit integers. */
export function envelopeKernelFor(samples: Memory, tiers: Memory): EnvelopeKernel {
  const { library, type } = samples;
  if (library === undefined) return new PureEnvelope(samples, tiers);
  const request = sharedRequest ??= allocate(ownerNamed("TraceBuffer"), FLOAT64_TYPE, REQUEST_CELLS, library);
  return {
    write(job, mins, maxes) {
      writeRequest(request.data, job, mins, maxes);
      library.kernels.envelope(type.code, samples.address, tiers.address, request.address, mins, maxes);
    },
  };
}

/** In the order of `Request` in native/envelope.zig. */
function writeRequest(cells: Float64Array, job: EnvelopeJob, mins: Floats, maxes: Floats): void {
  cells[0] = job.samplesAt;
  cells[1] = job.tiersAt;
  cells[2] = job.size;
  cells[3] = job.skipsGaps ? 1 : 0;
  cells[4] = job.firstSlot;
  cells[5] = job.length;
  cells[6] = job.unsummarised;
  cells[7] = job.start;
  cells[8] = job.from;
  cells[9] = job.to;
  cells[10] = job.width;
  cells[11] = byteLengthOf(mins) / job.width;
  cells[12] = byteLengthOf(maxes) / job.width;
}
