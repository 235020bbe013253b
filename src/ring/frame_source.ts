import { WRITE } from "../common/actions.ts";
import { complaint, type Owner } from "../common/checks.ts";
import type { Samples } from "../common/dtypes.ts";
import { DataTypeError, ValueRangeError } from "../common/errors.ts";
import { checkFrames, toSamples } from "../common/samples.ts";
import { ownLength } from "../common/typed_arrays.ts";
import { deinterleave } from "../kernels/frames.ts";
import { Intake } from "./intake.ts";
import type { Ring } from "./ring.ts";

/** Checks that there is one array per channel, and copies the list into `planes`, where it cannot change. */
export function takePlanes(owner: Owner, action: string, given: unknown, planes: unknown[]): void {
  if (!Array.isArray(given)) {
    throw complaint(DataTypeError, owner, action, "the channels must be an array", given);
  }
  if (given.length !== planes.length) {
    throw complaint(ValueRangeError, owner, action, `the number of channels must be ${planes.length}`, given.length);
  }
  for (let channel = 0; channel < planes.length; channel++) planes[channel] = given[channel];
}

/** Lets go of a user's arrays, which may be large. */
export function releasePlanes(planes: unknown[]): void {
  for (let channel = 0; channel < planes.length; channel++) planes[channel] = undefined;
}

/** Gives the length that the channels share so far. `frames` is -1 before the first. */
export function checkSameLength(owner: Owner, action: string, frames: number, length: number): number {
  if (frames < 0 || frames === length) return length;
  throw complaint(
    ValueRangeError,
    owner,
    action,
    `every channel must have ${frames} frames`,
    length,
  );
}

/**
 * Checked frames on their way into a ring, interleaved or planar. `interleaved` or `planar` gives their number, and
 * `store` then copies some of them. No user code may run in between.
 * @internal
 */
export class FrameSource {
  readonly #ring: Ring;
  readonly #intake: Intake;
  readonly #planes: Samples[];
  #block: Samples | undefined;
  #frames = 0;

  constructor(ring: Ring) {
    this.#ring = ring;
    this.#intake = new Intake(ring);
    this.#planes = new Array(ring.channels);
  }

  interleaved(data: unknown): number {
    this.#block = this.#intake.accept(WRITE, data);
    return this.#frames = checkFrames(this.#ring.owner, WRITE, this.#intake.length, this.#ring.channels);
  }

  planar(channels: unknown): number {
    const ring = this.#ring, { owner, type } = ring, planes = this.#planes;
    takePlanes(owner, WRITE, channels, planes);
    for (const plane of planes) {
      if (ownLength(type, plane) > 0 && !ring.overlaps(plane)) continue;
      // Converting runs a user's code, which could spoil a plane that was not copied.
      takePlanes(owner, WRITE, this.#copyPlanes(), planes);
      break;
    }
    let frames = -1;
    for (const plane of planes) frames = checkSameLength(owner, WRITE, frames, ownLength(type, plane));
    this.#block = undefined;
    return this.#frames = frames;
  }

  #copyPlanes(): Samples[] {
    return [...this.#planes].map((plane) => toSamples(this.#ring.owner, WRITE, this.#ring.type, plane));
  }

  /** Copies `count` frames, from frame `from` on, into the slots from `slot` on. The cursor stays. */
  store(slot: number, from: number, count: number): void {
    const ring = this.#ring, { channels, memory, size } = ring, block = this.#block;
    this.#block = undefined;
    if (block === undefined) {
      for (let channel = 0; channel < channels; channel++) {
        ring.store(slot, this.#planes[channel], from, count, this.#frames, channel);
      }
      return releasePlanes(this.#planes);
    }
    if (channels === 1) return ring.store(slot, block, from, count, this.#frames);
    const run = ring.run(slot, count);
    deinterleave(memory, slot, size, block, from, run, channels);
    if (run < count) deinterleave(memory, 0, size, block, from + run, count - run, channels);
  }
}
