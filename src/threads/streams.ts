/**
 * Web streams over a buffer's async calls.
 * @module
 */
import type { Samples } from "../common/dtypes.ts";

interface Endpoint {
  readAsync(count: number | undefined, options: { partial: boolean; signal: AbortSignal }): Promise<unknown>;
  close(): void;
}

export function readableOf(buffer: Endpoint, blockSize: number | undefined): ReadableStream<Samples> {
  const cancellation = new AbortController(), { signal } = cancellation;
  const read = (partial: boolean) => buffer.readAsync(blockSize, { partial, signal }) as Promise<Samples>;
  return new ReadableStream<Samples>({
    async pull(controller) {
      let block = await read(blockSize === undefined);
      // Only a closed buffer gives nothing, and it may still hold a last, short block.
      if (block.length === 0) block = await read(true);
      if (block.length === 0) controller.close();
      else controller.enqueue(block);
    },
    cancel: (reason) => cancellation.abort(reason),
    // With no queue of its own, the stream takes nothing from the buffer before it is asked for.
  }, { highWaterMark: 0 });
}

/** `writeWhole` rejects unless the whole block went in. */
export function writableOf<B>(
  buffer: Endpoint,
  writeWhole: (block: B, signal: AbortSignal | undefined) => Promise<void>,
): WritableStream<B> {
  return new WritableStream<B>({
    // An aborted write ends quietly, so that the stream goes on to `abort` and frees the readers.
    write: (block, { signal }) =>
      writeWhole(block, signal).catch((error) => {
        if (signal?.aborted !== true) throw error;
      }),
    close: () => buffer.close(),
    abort: () => buffer.close(),
  });
}
