import * as numring from "../../mod.ts";
import { consume } from "../support.ts";

const DTYPES: numring.DType[] = ["float64", "float32", "int32", "uint32", "int16", "uint8", "int64", "uint64"];
const STATISTICS = [
  numring.RunningMeanBuffer,
  numring.RunningMeanSqBuffer,
  numring.RunningSummaryBuffer,
  numring.RunningQuantileBuffer,
  numring.IntegratedGatedBuffer,
];

/** Runs every class with every dtype, so that call sites are as polymorphic as any program could make them. */
export function useEveryDType(backends: numring.Backend[], rounds: number): void {
  for (const [backend, dtype] of backends.flatMap((backend) => DTYPES.map((dtype) => [backend, dtype] as const))) {
    const options = { backend, dtype };
    const windows: numring.SampleBuffer<numring.DType>[] = [
      new numring.OverwriteCircBuffer(700, options),
      new numring.ContiguousBuffer(700, options),
    ];
    if (dtype === "float64" || dtype === "float32") {
      windows.push(...STATISTICS.map((Class) => new Class(700, { backend, dtype })));
    }
    const frames = new numring.FrameBuffer(700, { ...options, channels: 2 });
    const queue = new numring.BlockingCircBuffer(700, options);
    frames.writeValue(1, 64);
    const block = frames.read();
    for (let round = 0; round < rounds; round++) {
      for (const window of windows) {
        window.extend(block);
        window.append(round % 100);
        consume(
          window.mean() + window.sumSquares() + window.variance() + Number(window.min()) +
            window.sumAndCountGt(0).count,
        );
      }
      consume(frames.write(block) + frames.readInto(block) + queue.writeExtend(block) + queue.readInto(block));
    }
  }
}
