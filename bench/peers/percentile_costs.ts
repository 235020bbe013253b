// Prints what a recorder of percentiles holds after so many latencies, in bytes, and its errors at p99 and p99.9.
// It needs Node's --expose-gc.
import process from "node:process";
import { fill, latencies, RECORDERS } from "./percentile_workloads.ts";

declare const gc: () => void;

const [name, length] = process.argv.slice(2), QS = [0.99, 0.999];
const create = await RECORDERS[name](), samples = latencies(Number(length)), sorted = samples.slice().sort();

async function memory(): Promise<number> {
  // Buffers are freed a little after their collection.
  for (let turn = 0; turn < 3; turn++) await new Promise((resolve) => setTimeout(resolve, 20, gc()));
  return process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
}

// Several copies make the noise of the heap small beside them.
const copies = name === "TimeWindow" ? 1 : 4;
await fill(create(), samples).quantiles(QS);
const before = await memory(), recorders = Array.from({ length: copies }, () => fill(create(), samples));
const bytes = (await memory() - before) / copies, answers = await recorders[0].quantiles(QS);
const errors = QS.map((q, index) => Math.abs(answers[index] / sorted[Math.ceil(q * samples.length) - 1] - 1));
console.log(JSON.stringify({ bytes, errors }));
