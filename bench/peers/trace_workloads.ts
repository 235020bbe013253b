// A namespace, since an earlier commit that is timed beside this one may have no `TraceBuffer`.
import * as numring from "../../mod.ts";
import { blocksOf, type Floats, type Run, samplesOf, type Setting, type Workloads } from "./workload.ts";

/** Both sides of every row have the default dtype of frames. */
const FLOAT32: Setting = { dtype: "float32", backend: "pure" };
const WIDTH = 1000;
/** The range moves at each call, as it does when a chart pans or draws another channel, so nothing can be learnt. */
const PAN = 4099;
const SPARE = 2 ** 20;

const CHANNELS = 64;
const RATE = 48_000;
const BLOCK_FRAMES = 160;
const BLOCKS_PER_PICTURE = RATE / 30 / BLOCK_FRAMES;
const HISTORY = 10 * RATE;

function createColumns(): { min: Float64Array; max: Float64Array } {
  return { min: new Float64Array(WIDTH), max: new Float64Array(WIDTH) };
}

/** A trace that holds just these samples, and has wrapped a third of the way into them. */
function traceOf(backend: numring.Backend, samples: Floats): numring.TraceBuffer {
  const trace = new numring.TraceBuffer(samples.length, { backend });
  trace.write(new Float32Array(Math.floor(samples.length * 2 / 3)));
  trace.write(samples);
  return trace;
}

function panning(backend: numring.Backend, samplesPerColumn: number, history: number): Run {
  const span = samplesPerColumn * WIDTH;
  const trace = traceOf(backend, samplesOf(FLOAT32, history));
  const out = createColumns();
  let offset = 0;
  return (count) => {
    for (let index = 0; index < count; index++) {
      offset = (offset + PAN) % (history - span);
      trace.envelope(trace.start + offset, trace.start + offset + span, WIDTH, { out });
    }
    return out.max[WIDTH - 1] - out.min[WIDTH / 2];
  };
}

function plainEnvelope(
  samples: ArrayLike<number>,
  from: number,
  samplesPerColumn: number,
  out: ReturnType<typeof createColumns>,
): void {
  let at = from;
  for (let column = 0; column < WIDTH; column++) {
    let min = Infinity;
    let max = -Infinity;
    for (const end = at + samplesPerColumn; at < end; at++) {
      const sample = samples[at];
      if (sample < min) min = sample;
      if (sample > max) max = sample;
    }
    out.min[column] = min;
    out.max[column] = max;
  }
}

export const TRACE_WORKLOADS: Workloads = {
  "envelope": ({ backend }, samplesPerColumn) => panning(backend, samplesPerColumn, samplesPerColumn * WIDTH + SPARE),
  "peer envelope"(_, samplesPerColumn) {
    const samples = samplesOf(FLOAT32, samplesPerColumn * WIDTH + SPARE);
    const out = createColumns();
    let offset = 0;
    return (count) => {
      for (let index = 0; index < count; index++) {
        offset = (offset + PAN) % SPARE;
        plainEnvelope(samples, offset, samplesPerColumn, out);
      }
      return out.max[WIDTH - 1] - out.min[WIDTH / 2];
    };
  },

  "envelope of a part": ({ backend }, history) => panning(backend, 500, history),
  "envelope of nearly all": ({ backend }, history) => panning(backend, 0.9 * history / WIDTH, history),

  // Every sample was written since the last envelope.
  "first envelope"({ backend }, history) {
    const samples = samplesOf(FLOAT32, history);
    const trace = traceOf(backend, samples);
    const out = createColumns();
    const run = (): number => trace.envelope(trace.start, trace.end, WIDTH, { out }).max[WIDTH - 1];
    return Object.assign(run, { samples: history, between: () => void trace.write(samples) });
  },
  "peer first envelope"(_, history) {
    const samples = samplesOf(FLOAT32, history);
    const kept = samples.slice();
    const out = createColumns();
    const run = (): number => {
      plainEnvelope(kept, 0, history / WIDTH, out);
      return out.max[WIDTH - 1];
    };
    return Object.assign(run, { samples: history, between: () => kept.set(samples) });
  },

  // The channels are drawn in turn, so that every sample is summarised.
  "write and draw"({ backend }) {
    const trace = new numring.TraceBuffer(HISTORY, { backend, channels: CHANNELS });
    const blocks = blocksOf(FLOAT32, CHANNELS * BLOCK_FRAMES, BLOCKS_PER_PICTURE);
    const out = createColumns();
    let channel = 0;
    while (trace.end < HISTORY) trace.write(blocks[0]);
    return (count) => {
      for (let index = 0; index < count; index++) {
        for (const block of blocks) trace.write(block);
        channel = (channel + 1) % CHANNELS;
        trace.envelope(trace.start, trace.end, WIDTH, { channel, out });
      }
      return trace.length;
    };
  },
  "write frames"({ backend }) {
    const queue = new numring.FrameBuffer(HISTORY, { backend, channels: CHANNELS, overflow: "overwrite" });
    const blocks = blocksOf(FLOAT32, CHANNELS * BLOCK_FRAMES, BLOCKS_PER_PICTURE);
    while (!queue.isFull) queue.write(blocks[0]);
    return (count) => {
      for (let index = 0; index < count; index++) {
        for (const block of blocks) queue.write(block);
      }
      return queue.length;
    };
  },
};
