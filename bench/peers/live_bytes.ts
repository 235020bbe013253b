import { json } from "node:stream/consumers";
import { getHeapSnapshot } from "node:v8";

interface HeapSnapshot {
  snapshot: { meta: { node_fields: string[]; node_types: [string[]] } };
  nodes: number[];
}

/** The bytes of all live objects and buffers, without code. The noise of `memoryUsage` would hide a small object. */
async function liveBytes(): Promise<number> {
  const { snapshot: { meta }, nodes } = await json(getHeapSnapshot()) as HeapSnapshot;
  const [type, size] = ["type", "self_size"].map((field) => meta.node_fields.indexOf(field));
  const code = meta.node_types[0].indexOf("code");
  let bytes = 0;
  for (let at = 0; at < nodes.length; at += meta.node_fields.length) {
    if (nodes[at + type] !== code) bytes += nodes[at + size];
  }
  return bytes;
}

/** The bytes that are freed by emptying a list, which must hold the only references to its objects. */
export async function bytesHeldBy(objects: unknown[]): Promise<number> {
  // The first snapshot loads the code that takes one.
  await liveBytes();
  const held = await liveBytes();
  objects.length = 0;
  return held - await liveBytes();
}
