import { READ } from "../common/checks/actions.ts";
import { checkAllocation } from "../common/checks/arguments.ts";
import { checkFrames, checkOutput, toSample } from "../common/checks/samples.ts";
import type { Samples } from "../common/dtypes.ts";
import { describeValue, formatBuffer } from "../common/format.ts";
import { interleave } from "../kernels/frames.ts";
import { checkSameLength, releasePlanes, takePlanes } from "./frame_source.ts";
import type { Ring } from "./ring.ts";

function loadFrames(ring: Ring, slot: number, out: Samples, count: number): void {
  const { channels, memory, size } = ring;
  const run = ring.run(slot, count);
  if (channels === 1) return ring.load(slot, out, 0, count);
  interleave(memory, slot, size, out, 0, run, channels);
  if (run < count) interleave(memory, 0, size, out, run, count - run, channels);
}

/** A new interleaved array of `frames` frames: `count` from `slot` on, then zeros. */
export function copyFrames(ring: Ring, slot: number, count: number, frames = count): Samples {
  const out = checkAllocation(ring.owner, READ, frames, () => new ring.type.Array(frames * ring.channels));
  loadFrames(ring, slot, out, count);
  return out;
}

/** What `console.log` shows: `FrameBuffer<2 × float32>(1/8) [ [1, -1] ]`. */
export function formatFrames(ring: Ring): string {
  const title = `${ring.owner.className}<${ring.channels} × ${ring.type.name}>`;
  const show = (index: number): string =>
    `[${Array.from(copyFrames(ring, ring.slot(index), 1), describeValue).join(", ")}]`;
  return formatBuffer(title, ring, show);
}

/**
 * A user's checked output arrays, interleaved or planar. `interleaved` or `planar` gives their number of frames, and
 * `load` then fills them. No user code may run in between.
 * @internal
 */
export class FrameTarget {
  readonly #ring: Ring;
  readonly #planes: Samples[];
  readonly #zero: number;
  #out: Samples | undefined;
  #frames = 0;
  #overlaps = false;

  constructor(ring: Ring) {
    this.#ring = ring;
    this.#planes = new Array(ring.channels);
    this.#zero = toSample(ring, READ, 0);
  }

  interleaved(out: unknown): number {
    const ring = this.#ring;
    const length = checkOutput(ring.owner, READ, ring.type, out);
    this.#out = out as Samples;
    this.#overlaps = ring.overlaps(this.#out);
    this.#frames = checkFrames(ring.owner, READ, length, ring.channels);
    return this.#frames;
  }

  planar(outs: unknown): number {
    const ring = this.#ring;
    const { owner, type } = ring;
    takePlanes(owner, READ, outs, this.#planes);
    let frames = -1;
    this.#out = undefined;
    this.#overlaps = false;
    for (const plane of this.#planes) {
      frames = checkSameLength(owner, READ, frames, checkOutput(owner, READ, type, plane));
      this.#overlaps ||= ring.overlaps(plane);
    }
    this.#frames = frames;
    return frames;
  }

  /** Copies the oldest `count` frames, and sets the rest of the output to zero. */
  load(count: number): void {
    const ring = this.#ring;
    const slot = ring.slot(0);
    const out = this.#out;
    const planes = this.#planes;
    if (this.#overlaps) this.#loadThroughCopies(count);
    else if (out !== undefined) loadFrames(ring, slot, out, count);
    else for (let channel = 0; channel < planes.length; channel++) ring.load(slot, planes[channel], 0, count, channel);

    if (count < this.#frames) {
      if (out !== undefined) out.fill(this.#zero, count * ring.channels);
      else for (const plane of planes) plane.fill(this.#zero, count);
    }
    this.#out = undefined;
    releasePlanes(planes);
  }

  #loadThroughCopies(count: number): void {
    const ring = this.#ring;
    if (this.#out !== undefined) return this.#out.set(copyFrames(ring, ring.slot(0), count));
    const copies = this.#planes.map((_, channel) => ring.copy(0, count, channel));
    copies.forEach((copy, channel) => this.#planes[channel].set(copy));
  }
}
