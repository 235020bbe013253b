import type { TraceBuffer } from "numring";
import { TRIGGER_LEVEL } from "./scope_signal.ts";

/** The frames that a capture has before its trigger, and from the trigger on. */
export const BEFORE = 100;
const AFTER = 300;

export interface Capture {
  channel: number;
  /** The position of the sample that was above the level. */
  trigger: number;
  samples: Float32Array;
}

/**
 * Looks for a sample above the level, in any channel, among the `frames` newest that have a whole capture after them.
 */
export function findCapture(trace: TraceBuffer, frames: number): Capture | undefined {
  const to = trace.end - AFTER;
  const from = to - frames;
  for (let channel = 0; channel < trace.channels; channel++) {
    if (!(trace.levels(from, to, { channel }).max > TRIGGER_LEVEL)) continue;
    const trigger = from + trace.slice(from, to, { channel }).findIndex((sample) => sample > TRIGGER_LEVEL);
    return { channel, trigger, samples: trace.slice(trigger - BEFORE, trigger + AFTER, { channel }) };
  }
  return undefined;
}
