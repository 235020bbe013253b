// The writing thread of thread_workloads.ts. It sleeps between runs, and ends with the process.
import { parentPort, workerData } from "node:worker_threads";
import { RingBuffer } from "ringbuf.js";
import { BlockingCircBuffer } from "../../mod.ts";
import { AT_ONCE, type ProducerOrder } from "./thread_workloads.ts";
import { arrayOf, samplesOf } from "./workload.ts";

const { library, shared, demand, setting, size } = workerData as ProducerOrder;
const block = samplesOf(setting, size);

function writer(): () => boolean {
  if (library === "numring") {
    const queue = BlockingCircBuffer.attach(shared, setting);
    return () => queue.writeExtend(block, AT_ONCE) > 0;
  }
  const queue = new RingBuffer(shared, arrayOf(setting));
  return () => queue.availableWrite() >= size && queue.push(block) > 0;
}

const write = writer();
parentPort!.postMessage("ready");
for (;;) {
  Atomics.wait(demand, 0, 0);
  for (let left = Atomics.exchange(demand, 0, 0); left > 0;) if (write()) left--;
}
