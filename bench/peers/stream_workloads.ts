// A namespace, since an earlier commit that is timed beside this one may have no `SeriesState`.
import * as numring from "../../mod.ts";
import { noise } from "../support.ts";
import { repeating, type Run, type Workloads } from "./workload.ts";

const LENGTH = 2 ** 20;
const WINDOW = 480;

interface Block {
  readonly samples: Float64Array | Float32Array;
  readonly times: Float64Array;
  readonly out: Float64Array;
}

type Call = (block: Block, options: numring.SeriesOptions<Float64Array>) => Float64Array;

const mean: Call = ({ samples }, options) => numring.rollingMean(samples, WINDOW, options);

/** Each has the kind of its samples. */
const STREAMS: Record<string, [Float64ArrayConstructor | Float32ArrayConstructor, Call]> = {
  "mean": [Float64Array, mean],
  "rms": [Float32Array, ({ samples }, options) => numring.rollingRms(samples, WINDOW, options)],
  "ewm": [Float32Array, ({ samples }, options) => numring.ewmMean(samples, { span: WINDOW }, options)],
  "aged": [
    Float64Array,
    ({ samples, times }, options) => numring.rollingMean(samples, { times, duration: WINDOW }, options),
  ],
};

/**
 * Both sides read the same samples and fill the same results. A series in blocks starts afresh each time round, so it
 * pays for a first block too.
 */
function inBlocks(name: string, backend: numring.Backend, size: number): Run {
  const [Floats, call] = STREAMS[name];
  const samples = new Floats(noise(LENGTH));
  const times = new Float64Array(LENGTH).map((_, row) => row);
  const out = new Float64Array(LENGTH);
  const blocks = Array.from({ length: LENGTH / size }, (_, index): Block => {
    const [from, to] = [index * size, (index + 1) * size];
    return { samples: samples.subarray(from, to), times: times.subarray(from, to), out: out.subarray(from, to) };
  });
  return repeating(LENGTH, () => {
    const state = size < LENGTH ? new numring.SeriesState() : undefined;
    for (const block of blocks) call(block, { backend, out: block.out, state });
    return out;
  });
}

export const STREAM_WORKLOADS: Workloads = Object.fromEntries(
  Object.keys(STREAMS).flatMap((name): [string, Workloads[string]][] => [
    [`${name} in blocks`, ({ backend }, size) => inBlocks(name, backend, size)],
    [`${name} of the whole`, ({ backend }) => inBlocks(name, backend, LENGTH)],
  ]),
);
