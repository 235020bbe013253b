/**
 * Streams the samples of a WAV, RF64 or BW64 file. The libraries that were tried either load a file whole, or give no
 * speaker mask and refuse the sizes that streaming writers leave. The demo and the meter page both read with this.
 * @module
 */

/** As much of an open file of Deno's as is needed, which a page can make of bytes in memory. */
export interface SeekableFile {
  statSync(): { size: number };
  seekSync(position: number, whence: typeof FROM_START): unknown;
  readSync(target: Uint8Array): number | null;
}

export interface Format {
  sampleRate: number;
  channels: number;
  /** Which speakers the channels are for, or 0 if the file does not say. */
  channelMask: number;
  frames: number;
}

export interface Audio extends Format {
  /** Interleaved, with full scale at 1. Each block is valid until the next. */
  blocks(): Iterable<Float32Array>;
}

const FROM_START = 0;
const PCM = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;
const UNKNOWN_SIZE = 0xffffffff;
const BLOCK_BYTES = 2 ** 20;
/** Real files have a handful. A stretch of zeros reads as one every eight bytes. */
const MOST_CHUNKS = 1000;

type Decode = (view: DataView, at: number) => number;

/**
 * By encoding and bytes per sample. Samples narrower than their container lie at its top, so they need nothing more.
 */
const DECODERS: Record<string, Decode | undefined> = {
  [`${PCM} 1`]: (view, at) => (view.getUint8(at) - 128) / 128,
  [`${PCM} 2`]: (view, at) => view.getInt16(at, true) / 2 ** 15,
  [`${PCM} 3`]: (view, at) => (view.getInt8(at + 2) * 65536 + view.getUint16(at, true)) / 2 ** 23,
  [`${PCM} 4`]: (view, at) => view.getInt32(at, true) / 2 ** 31,
  [`${FLOAT} 4`]: (view, at) => view.getFloat32(at, true),
  [`${FLOAT} 8`]: (view, at) => view.getFloat64(at, true),
};

/** Reads what there is of `length` bytes. */
function read(file: SeekableFile, position: number, length: number, bytes = new Uint8Array(length)): DataView {
  let filled = 0;
  file.seekSync(position, FROM_START);
  for (let count: number | null; filled < length && (count = file.readSync(bytes.subarray(filled, length)));) {
    filled += count;
  }
  return new DataView(bytes.buffer, 0, filled);
}

function textAt(view: DataView, at: number): string {
  return String.fromCharCode(...new Uint8Array(view.buffer, 0, view.byteLength).subarray(at, at + 4));
}

/** Whether a chunk that ends within the file starts here. */
function startsChunk(file: SeekableFile, position: number, fileSize: number): boolean {
  const head = read(file, position, 8);
  return head.byteLength === 8 && /^[a-z][\w ]{3}$/i.test(textAt(head, 0)) &&
    position + 8 + head.getUint32(4, true) <= fileSize;
}

/** Finds the "fmt " chunk, and where the samples lie. */
function findChunks(file: SeekableFile): { fmt: DataView; start: number; size: number } {
  const fileSize = file.statSync().size;
  const riff = read(file, 0, 12);
  if (!["RIFF", "RF64", "BW64"].includes(textAt(riff, 0)) || textAt(riff, 8) !== "WAVE") {
    throw new Error("not a WAV file");
  }
  let fmt: DataView | undefined;
  let data: { start: number; size: number } | undefined;
  let longSize = 0;
  for (let at = 12, count = 0; at + 8 <= fileSize && !(fmt && data) && count < MOST_CHUNKS; count++) {
    const head = read(file, at, 48);
    const id = textAt(head, 0);
    const start = at + 8;
    let size = head.getUint32(4, true);
    if (id === "ds64" && head.byteLength >= 24) longSize = Number(head.getBigUint64(16, true));
    if (id === "fmt ") fmt = read(file, start, Math.min(size, 40));
    if (id === "data") {
      // A writer that cannot seek back leaves 0 or all ones, and the samples then run to the end of the file.
      if (size === UNKNOWN_SIZE || (size === 0 && !startsChunk(file, start, fileSize))) size = longSize || Infinity;
      data = { start, size: Math.min(size, fileSize - start) };
    }
    at = start + size + size % 2;
  }
  if (fmt === undefined || fmt.byteLength < 16) throw new Error("the file has no format chunk");
  if (data === undefined) throw new Error("the file holds no audio");
  return { fmt, ...data };
}

/** Anything that it cannot read is an error with a one-line message. */
export function openWav(file: SeekableFile): Audio {
  const { fmt, start, size } = findChunks(file);
  const isExtensible = fmt.getUint16(0, true) === EXTENSIBLE && fmt.byteLength >= 26;
  const channels = fmt.getUint16(2, true);
  const sampleRate = fmt.getUint32(4, true);
  const frameBytes = fmt.getUint16(12, true);
  const width = frameBytes / channels;
  const decode = DECODERS[`${fmt.getUint16(isExtensible ? 24 : 0, true)} ${width}`];
  if (decode === undefined) throw new Error("only PCM of 8 to 32 bits and floats are supported");
  const frames = Math.floor(size / frameBytes);
  const blockFrames = Math.floor(BLOCK_BYTES / frameBytes);
  if (frames === 0 || sampleRate === 0) throw new Error("the file holds no audio");
  return {
    sampleRate,
    channels,
    channelMask: isExtensible ? fmt.getUint32(20, true) : 0,
    frames,
    *blocks() {
      const bytes = new Uint8Array(blockFrames * frameBytes);
      const samples = new Float32Array(blockFrames * channels);
      for (let frame = 0; frame < frames; frame += blockFrames) {
        const count = Math.min(blockFrames, frames - frame) * channels;
        decodeAll(decode, read(file, start + frame * frameBytes, count * width, bytes), width, samples, count);
        yield samples.subarray(0, count);
      }
    },
  };
}

/** The options that tell a `LoudnessMeter` the file's speakers, and what had to be assumed about them. */
export function speakersOf({ channels, channelMask }: Format): {
  options: { channels: number } | { channelMask: number };
  note: string | undefined;
} {
  const speakers = channelMask.toString(2).replaceAll("0", "").length;
  const hasMask = speakers === channels && channelMask < 2 ** 18;
  const isObvious = hasMask || (channels <= 2 && speakers === 0);
  return {
    options: hasMask ? { channelMask } : { channels },
    note: isObvious ? undefined : `The file does not name its speakers, so the usual layout of ${channels} is assumed.`,
  };
}

function decodeAll(decode: Decode, view: DataView, width: number, samples: Float32Array, count: number): void {
  for (let index = 0; index < count; index++) samples[index] = decode(view, index * width);
}
