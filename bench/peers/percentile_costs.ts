// Prints what a recorder of percentiles holds after so many latencies, in bytes, and its errors at p99 and p99.9.
import process from "node:process";
import { bytesHeldBy } from "./live_bytes.ts";
import { fill, latencies, RECORDERS } from "./percentile_workloads.ts";

const [name, length] = process.argv.slice(2);
const QS = [0.99, 0.999];
const create = await RECORDERS[name]();
const samples = latencies(Number(length));
const sorted = samples.slice().sort();
const answers = await fill(create(), samples).quantiles(QS);
const errors = QS.map((q, index) => Math.abs(answers[index] / sorted[Math.ceil(q * samples.length) - 1] - 1));

const copies = name === "TimeWindow" ? 1 : 4;
const recorders = Array.from({ length: copies }, () => fill(create(), samples));
console.log(JSON.stringify({ bytes: await bytesHeldBy(recorders) / copies, errors }));
