// A worker produces a second of audio, and the main thread meters it: `deno run -A examples/producer_consumer.ts`.
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { BlockingCircBuffer, RunningMeanSqBuffer } from "numring";

const RATE = 48000;

if (isMainThread) {
  const queue = new BlockingCircBuffer(8192, { dtype: "float32" });
  new Worker(new URL(import.meta.url), { workerData: queue.shared });

  const level = new RunningMeanSqBuffer(RATE / 10, { dtype: "float32" });
  let received = 0;
  for await (const block of queue.readable(RATE / 10)) {
    level.extend(block);
    received += block.length;
    console.log(`${(received / RATE).toFixed(1)} s  RMS ${level.rms().toFixed(3)}`);
  }
} else {
  const queue = BlockingCircBuffer.attach(workerData, { dtype: "float32" });
  const block = new Float32Array(128);
  for (let start = 0; start < RATE; start += block.length) {
    for (let index = 0; index < block.length; index++) {
      const seconds = (start + index) / RATE;
      block[index] = seconds * Math.sin(2 * Math.PI * 440 * seconds);
    }
    // This waits whenever the consumer falls behind.
    queue.writeExtend(block);
  }
  queue.close();
}
