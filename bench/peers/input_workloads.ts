/**
 * What it costs to hand some samples to numring: a short block, or one of its own buffers.
 * @module
 */
import { downsample, ewmMean, OverwriteCircBuffer, rollingMean, type SeriesOutput } from "../../mod.ts";
import {
  arrayOf,
  blocksOf,
  filled,
  type Floats,
  repeating,
  type Run,
  type Setting,
  type Workloads,
} from "./workload.ts";

const BLOCK_COUNT = 8;

type BlockCall = (block: Floats, options: { out: SeriesOutput; backend?: "pure" }) => SeriesOutput;

/** The time is that of one call. The results have the dtype of the samples, as they do in an audio callback. */
function callingForBlocks(setting: Setting, size: number, call: BlockCall): Run {
  const blocks = blocksOf(setting, size, BLOCK_COUNT);
  const out = new (arrayOf(setting))(size);
  const isPure = setting.backend === "pure";
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      total += call(blocks[index % BLOCK_COUNT], isPure ? { out, backend: "pure" } : { out })[size - 1];
    }
    return total;
  };
}

/** Each makes a function that reads all of a series. */
const READERS: Record<string, (setting: Setting, length: number) => (series: Iterable<number>) => ArrayLike<number>> = {
  mean({ backend }, length) {
    const out = new Float64Array(length);
    return (series) => rollingMean(series, 20, { backend, out });
  },
  downsample: ({ backend }) => (series) => downsample(series, 1000, { backend }),
  extend(setting, length) {
    const target = new OverwriteCircBuffer(length, setting);
    return (series) => (target.extend(series), [target.at(-1)!]);
  },
};

/** A full buffer whose samples wrap around the end of its storage. */
function wrapped(setting: Setting, length: number): OverwriteCircBuffer<Setting["dtype"]> {
  const buffer = filled(new OverwriteCircBuffer(length, setting), setting);
  buffer.extend(buffer.slice(0, Math.floor(length / 3)));
  return buffer;
}

export const INPUT_WORKLOADS: Workloads = {
  "mean of a block": (setting, size) =>
    callingForBlocks(setting, size, (block, options) => rollingMean(block, 20, options)),
  "ewm of a block": (setting, size) =>
    callingForBlocks(setting, size, (block, options) => ewmMean(block, { span: 20 }, options)),
  ...Object.fromEntries(
    Object.entries(READERS).flatMap(([name, readerFor]) =>
      ["buffer", "slice"].map((form): [string, Workloads[string]] => [
        `${name} of a ${form}`,
        (setting, length) => {
          const buffer = wrapped(setting, length);
          const read = readerFor(setting, length);
          return repeating(length, () => read(form === "slice" ? buffer.slice() : buffer));
        },
      ])
    ),
  ),
};
