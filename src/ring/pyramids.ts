import { envelopeKernelFor } from "../kernels/envelope.ts";
import { allocate, allocateCells } from "../kernels/memory.ts";
import { type EnvelopeJob, type EnvelopeKernel, type Floats, tiersLengthFor } from "../kernels/pyramid.ts";
import type { Ring } from "./ring.ts";

/**
 * A pyramid for each channel of a ring that is only ever added to, or cleared. A write does not touch it: a channel
 * catches up at its next envelope, so one that nobody draws costs no time.
 *
 * Invariant: a tile is up to date if all its slots hold samples that are kept, and that lie before the channel's
 * position in `summarisedTo`.
 * @internal
 */
export class Pyramids {
  readonly #ring: Ring;
  readonly #kernel: EnvelopeKernel;
  /** For each channel. */
  readonly #tiersLength: number;
  readonly #summarisedTo: Float64Array;
  /** It is used again, so that an envelope makes no garbage. */
  readonly #job: EnvelopeJob;

  constructor(ring: Ring) {
    const { owner, type, channels, memory, size, skipsNaN } = ring;
    this.#ring = ring;
    this.#tiersLength = tiersLengthFor(size);
    // Memory that is empty has no address.
    const tiers = allocate(owner, type, Math.max(channels * this.#tiersLength, 1), memory.library);
    this.#kernel = envelopeKernelFor(memory, tiers);
    this.#summarisedTo = allocateCells(memory, channels).data;
    this.#job = {
      samplesAt: 0,
      tiersAt: 0,
      size,
      skipsGaps: skipsNaN,
      firstSlot: 0,
      length: 0,
      unsummarised: 0,
      start: 0,
      from: 0,
      to: 0,
      width: 0,
    };
  }

  /** For when the ring was cleared, and its positions start again. */
  clear(): void {
    this.#summarisedTo.fill(0);
  }

  /** `end` is the position after the ring's newest frame. Both arrays must have exactly `width` elements. */
  envelope(channel: number, end: number, from: number, to: number, width: number, mins: Floats, maxes: Floats): void {
    const ring = this.#ring;
    const job = this.#job;
    job.samplesAt = channel * ring.size;
    job.tiersAt = channel * this.#tiersLength;
    job.firstSlot = ring.slot(0);
    job.length = ring.length;
    job.unsummarised = Math.min(end - this.#summarisedTo[channel], ring.length);
    job.start = end - ring.length;
    job.from = from;
    job.to = to;
    job.width = width;
    this.#kernel.write(job, mins, maxes);
    this.#summarisedTo[channel] = end;
  }
}
