// Each timed loop is written out, here and in the other workloads: a shared one would time its own indirect call.
import Denque from "denque";
import { CircularBuffer as mnemonist } from "mnemonist";
import { CircularBuffer, ContiguousBuffer, FrameBuffer, OverwriteCircBuffer } from "../../mod.ts";
import { noise } from "../support.ts";
import { arrayOf, blocksOf, filled, type Run, samplesOf, type Setting, WINDOW, type Workloads } from "./workload.ts";

/** Single samples are taken from here in turn. */
const STREAM = noise(2 ** 16), STREAM_MASK = 0xffff;

const MnemonistBuffer = mnemonist as unknown as new (
  kind: unknown,
  capacity: number,
) => { push(item: unknown): void; peekLast(): number };
const ITEMS = Array.from({ length: 1024 }, (_, id) => ({ id }));

/** 256 MiB, far more than the caches hold. */
const COLD_BLOCKS = 4096;

function history(setting: Setting, capacity = WINDOW): OverwriteCircBuffer<Setting["dtype"]> {
  return filled(new OverwriteCircBuffer(capacity, setting), setting);
}

function extending(setting: Setting, size: number, blockCount: number): Run {
  const buffer = history(setting), blocks = blocksOf(setting, size, blockCount);
  let next = 0;
  return (count) => {
    for (let index = 0; index < count; index++) buffer.extend(blocks[next++ & (blockCount - 1)]);
    return buffer.at(-1)!;
  };
}

/** The reductions are long enough for a shared loop. A write comes between queries, so that no cache can answer. */
function reducing(
  capacity: number,
  query: (buffer: ReturnType<typeof history>, total: Float64Array) => void,
): (setting: Setting) => Run {
  return (setting) => {
    const buffer = history(setting, capacity), total = new Float64Array(1);
    return (count) => {
      total[0] = 0;
      for (let index = 0; index < count; index++) {
        buffer.append(STREAM[index & STREAM_MASK]);
        query(buffer, total);
      }
      return total[0];
    };
  };
}

function sliding(setting: Setting, capacity: number): Run {
  const buffer = filled(new ContiguousBuffer(capacity, setting), setting);
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      buffer.append(STREAM[index & STREAM_MASK]);
      total += buffer.contents()[capacity - 1];
    }
    return total;
  };
}

const bytesToSamples = (setting: Setting, bytes: number): number => bytes / arrayOf(setting).BYTES_PER_ELEMENT;

export const SMALL_SIZES = [4, 16, 32, 64, 512];

export const BUFFER_WORKLOADS: Workloads = {
  "append"(setting) {
    const buffer = history(setting);
    return (count) => {
      for (let index = 0; index < count; index++) buffer.append(STREAM[index & STREAM_MASK]);
      return buffer.at(-1)!;
    };
  },
  "peer mnemonist append"(setting) {
    const buffer = new MnemonistBuffer(arrayOf(setting), WINDOW);
    return (count) => {
      for (let index = 0; index < count; index++) buffer.push(STREAM[index & STREAM_MASK]);
      return buffer.peekLast();
    };
  },

  "extend 128": (setting) => extending(setting, 128, 8),
  "extend 8192": (setting) => extending(setting, 8192, 1),
  "extend 64 KiB warm": (setting) => extending(setting, bytesToSamples(setting, 65536), 1),
  "extend 64 KiB cold": (setting) => extending(setting, bytesToSamples(setting, 65536), COLD_BLOCKS),
  "peer set 8192"(setting) {
    const target = samplesOf(setting, WINDOW), block = samplesOf(setting, 8192);
    return (count) => {
      for (let index = 0; index < count; index++) target.set(block, index % 5 * 8192);
      return target[8191];
    };
  },

  "sum": reducing(WINDOW, (buffer, total) => void (total[0] += buffer.sum())),
  "sumSquares": reducing(WINDOW, (buffer, total) => void (total[0] += buffer.sumSquares())),
  "sumAndCountGt": reducing(WINDOW, (buffer, total) => void (total[0] += buffer.sumAndCountGt(0.1).sum)),
  "sum 8192": reducing(8192, (buffer, total) => void (total[0] += buffer.sum())),
  "sumSquares 8192": reducing(8192, (buffer, total) => void (total[0] += buffer.sumSquares())),
  "sumAndCountGt 8192": reducing(8192, (buffer, total) => void (total[0] += buffer.sumAndCountGt(0.1).sum)),
  "min 8192": reducing(8192, (buffer, total) => void (total[0] += buffer.min()!)),
  "variance 8192": reducing(8192, (buffer, total) => void (total[0] += buffer.variance())),
  ...Object.fromEntries(SMALL_SIZES.flatMap((size) => [
    [`extend ${size}`, (setting: Setting) => extending(setting, size, 8)],
    [`sum ${size}`, reducing(size, (buffer, total) => void (total[0] += buffer.sum()))],
  ])),

  "frames"(setting) {
    const queue = new FrameBuffer(WINDOW + 1, { ...setting, channels: 2 });
    const block = samplesOf(setting, 256), out = block.map(() => 0);
    return (count) => {
      let total = 0;
      for (let index = 0; index < count; index++) {
        queue.write(block);
        total += queue.readInto(out);
      }
      return total + out[255];
    };
  },
  "planar frames"(setting) {
    const queue = new FrameBuffer(WINDOW + 1, { ...setting, channels: 2 }), block = samplesOf(setting, 256);
    const planes = [0, 1].map((channel) => block.filter((_, index) => index % 2 === channel));
    const outs = planes.map((plane) => plane.map(() => 0));
    return (count) => {
      let total = 0;
      for (let index = 0; index < count; index++) {
        queue.writePlanar(planes);
        total += queue.readPlanarInto(outs);
      }
      return total + outs[1][127];
    };
  },

  "contents 10^3": (setting) => sliding(setting, 1e3),
  "contents 10^6": (setting) => sliding(setting, 1e6),

  "append item"() {
    const buffer = new CircularBuffer<{ id: number }>(WINDOW);
    return (count) => {
      for (let index = 0; index < count; index++) buffer.append(ITEMS[index & 1023]);
      return buffer.at(-1)!.id;
    };
  },
  "peer mnemonist append item"() {
    const buffer = new MnemonistBuffer(Array, WINDOW);
    return (count) => {
      for (let index = 0; index < count; index++) buffer.push(ITEMS[index & 1023]);
      return (buffer.peekLast() as unknown as { id: number }).id;
    };
  },
  "peer denque append item"() {
    const buffer = new Denque<{ id: number }>([], { capacity: WINDOW });
    return (count) => {
      for (let index = 0; index < count; index++) buffer.push(ITEMS[index & 1023]);
      return buffer.peekBack()!.id;
    };
  },
};
