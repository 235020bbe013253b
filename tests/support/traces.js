import { TraceBuffer } from "../../mod.ts";
import { resealed } from "./snapshots.js";

/** `end` is the fourth field of a snapshot. */
const END_AT = 24 + 3 * 8;

/** A copy of a trace that says that it ends at another position, which could take years of writes to reach. */
export function withEnd(trace, end) {
  const bytes = trace.snapshot();
  new DataView(bytes.buffer).setFloat64(END_AT, end, true);
  return TraceBuffer.restore(resealed(bytes), { backend: trace.backend });
}
