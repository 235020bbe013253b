/**
 * The extremes of each column of a chart, from a pyramid: the twin of native/envelope.zig.
 * @module
 */
import { FLOAT32, type Samples } from "../../common/dtypes.ts";
import type { Memory } from "../memory.ts";
import { type EnvelopeJob, type EnvelopeKernel, type Floats, indexAbove, TILE } from "../pyramid.ts";
import { bitsOf, takeInByKeys } from "./float32_keys.ts";
import { TILES } from "./generated/tiles.ts";

/** The borders of columns with so many samples are too far apart for a CPU to foresee. */
const LONG_COLUMN = 48;

/** The minimum and the maximum of the tile or the column that is being worked on. */
const extremes = /* @__PURE__ */ new Float64Array(2);

function startAfresh(): void {
  extremes[0] = Infinity;
  extremes[1] = -Infinity;
}

/** If either extreme is NaN, or they took in no value, both become NaN. */
function finish(): void {
  if (extremes[0] <= extremes[1]) return;
  extremes[0] = NaN;
  extremes[1] = NaN;
}

/** @internal */
export class PureEnvelope implements EnvelopeKernel {
  readonly #takeIn: typeof takeInByKeys;
  /** The samples and the tiers, in the form in which `takeIn` reads them. */
  readonly #samples: Samples;
  readonly #tiers: Samples;
  readonly #tierMemory: Memory;

  constructor(samples: Memory, tiers: Memory) {
    const hasKeys = samples.type.code === FLOAT32;
    this.#takeIn = hasKeys ? takeInByKeys : TILES[samples.type.code].takeIn;
    this.#samples = hasKeys ? bitsOf(samples.data) : samples.data;
    this.#tiers = hasKeys ? bitsOf(tiers.data) : tiers.data;
    this.#tierMemory = tiers;
  }

  write(job: EnvelopeJob, mins: Floats, maxes: Floats): void {
    const { size } = job;
    // Slots are counted on past the end of the storage, as if it did not wrap.
    const end = job.firstSlot + job.length;
    const summarised = end - job.unsummarised;
    this.#summarise(job, Math.min(summarised, size), Math.min(end, size));
    this.#summarise(job, Math.max(summarised - size, 0), Math.max(end - size, 0));
    if (job.to - job.from >= LONG_COLUMN * job.width) this.#fetchBorders(job);
    this.#writeColumns(job, mins, maxes);
  }

  /** Renews every tile whose last slot is from `from` up to `to`. */
  #summarise(job: EnvelopeJob, from: number, to: number): void {
    const takeIn = this.#takeIn;
    const { data, type } = this.#tierMemory;
    const { store } = TILES[type.code];
    let values = this.#samples;
    let valuesAt = job.samplesAt;
    let aboveAt = job.tiersAt;
    let length = job.size;
    while (from < to) {
      from = indexAbove(from);
      to = indexAbove(to);
      for (let index = from; index < to; index += 2) {
        const tileAt = valuesAt + (index >>> 1) * TILE;
        startAfresh();
        takeIn(values, tileAt, tileAt + TILE, job.skipsGaps, extremes);
        finish();
        store(data, aboveAt + index, extremes);
      }
      length = indexAbove(length);
      values = this.#tiers;
      valuesAt = aboveAt;
      aboveAt += length;
    }
  }

  /**
   * Reads a value at about each border, in the two longest tiers, only to bring them into the cache. In a loop this
   * short, many reads wait for memory together: see docs/architecture.md.
   */
  #fetchBorders({ samplesAt, tiersAt, size, firstSlot, length, start, from, to, width }: EnvelopeJob): void {
    const stride = (to - from) / width;
    let sum = 0;
    for (let column = 0; column < width; column++) {
      const index = from - start + column * stride;
      if (index < 0 || index >= length) continue;
      const slot = (firstSlot + index < size ? firstSlot + index : firstSlot + index - size) | 0;
      sum += this.#samples[samplesAt + slot] + this.#tiers[tiersAt + Math.max(indexAbove(slot) - 1, 0)];
    }
    // An engine would drop reads whose result goes nowhere.
    extremes[0] = sum;
  }

  /** The first position of column c is `from + ⌈c × (to − from) / width⌉`. */
  #writeColumns(job: EnvelopeJob, mins: Floats, maxes: Floats): void {
    const { size, firstSlot, length, start, from, to, width } = job;
    // Each end is divided by itself, since their difference may be too large for a float to hold.
    const fromRest = from % width;
    const toRest = to % width;
    const carry = Math.floor((toRest - fromRest) / width);
    const step = (to - toRest) / width - ((from - fromRest) / width - carry);
    const remainder = toRest - fromRest - carry * width;

    let position = from;
    // How far `position` was rounded up, in parts of which `width` make one position.
    let excess = 0;
    let low = firstSlot + Math.max(0, Math.min(position - start, length));
    for (let column = 0; column < width; column++) {
      const isLonger = excess < remainder;
      position = column === width - 1 ? to : position + step + (isLonger ? 1 : 0);
      excess += (isLonger ? width : 0) - remainder;
      const high = firstSlot + Math.max(0, Math.min(position - start, length));
      startAfresh();
      if (low < size) this.#climb(job, low | 0, Math.min(high, size) | 0);
      if (high > size) this.#climb(job, Math.max(low - size, 0) | 0, (high - size) | 0);
      finish();
      mins[column] = extremes[0];
      maxes[column] = extremes[1];
      low = high;
    }
  }

  /** Reads the values at each end of a run of slots, and leaves the whole tiles between them to the tier above. */
  #climb(job: EnvelopeJob, from: number, to: number): void {
    const takeIn = this.#takeIn;
    const { skipsGaps } = job;
    let values = this.#samples;
    let valuesAt = job.samplesAt;
    let aboveAt = job.tiersAt;
    let length = job.size;
    while (to - from >= 2 * TILE) {
      const tilesFrom = from + (-from & (TILE - 1));
      const tilesTo = to - (to & (TILE - 1));
      takeIn(values, valuesAt + from, valuesAt + tilesFrom, skipsGaps, extremes);
      takeIn(values, valuesAt + tilesTo, valuesAt + to, skipsGaps, extremes);
      from = indexAbove(tilesFrom);
      to = indexAbove(tilesTo);
      length = indexAbove(length);
      values = this.#tiers;
      valuesAt = aboveAt;
      aboveAt += length;
    }
    takeIn(values, valuesAt + from, valuesAt + to, skipsGaps, extremes);
  }
}
