/**
 * The two long-term measures. Each keeps one mean square per 100 ms, in a ring that grows with the audio.
 * @module
 */
import { WRITE } from "../common/actions.ts";
import { allocateCells, type Memory } from "../kernels/memory.ts";
import { Ring } from "../ring/ring.ts";
import { fromLufs, Gate, GatedMean, toLufs } from "../stats/gate.ts";
import { SortedSamples } from "../stats/sorted_samples.ts";

const ABSOLUTE_GATE_LUFS = -70;
const INTEGRATED_GATE_LU = -10;
const RANGE_GATE_LU = -20;
const FIRST_SIZE = 1024;

function createHistory(neighbour: Memory, limit: number): Ring {
  const size = Math.min(FIRST_SIZE, limit);
  return new Ring(allocateCells(neighbour, size), size);
}

/** Doubles a full ring that is below its limit, and says whether it did. */
function grew(ring: Ring, limit: number): boolean {
  if (ring.length < ring.size || ring.size === limit) return false;
  const size = Math.min(2 * ring.size, limit);
  ring.resize(WRITE, size, size);
  return true;
}

/**
 * BS.1770's gated loudness, over blocks of 400 ms.
 * @internal
 */
export class IntegratedLoudness {
  readonly #ring: Ring;
  readonly #limit: number;
  #mean: GatedMean;

  constructor(neighbour: Memory, limit: number) {
    this.#ring = createHistory(neighbour, limit);
    this.#limit = limit;
    this.#mean = this.#createMean();
  }

  #createMean(): GatedMean {
    return new GatedMean(this.#ring, ABSOLUTE_GATE_LUFS, INTEGRATED_GATE_LU);
  }

  add(meanSquares: Float64Array, index: number): void {
    if (grew(this.#ring, this.#limit)) this.#mean = this.#createMean();
    this.#ring.data[this.#ring.claim()] = meanSquares[index];
    this.#mean.wrote(1);
  }

  lufs(): number | undefined {
    return this.#ring.length === 0 ? undefined : toLufs(this.#mean.value());
  }
}

/**
 * EBU Tech 3342's loudness range, over short-term values.
 * @internal
 */
export class LoudnessRange {
  readonly #ring: Ring;
  readonly #limit: number;
  #gate: Gate;
  #sorted: SortedSamples;

  constructor(neighbour: Memory, limit: number) {
    this.#ring = createHistory(neighbour, limit);
    this.#limit = limit;
    this.#gate = new Gate(this.#ring);
    this.#sorted = new SortedSamples(this.#ring);
  }

  add(meanSquares: Float64Array, index: number): void {
    const ring = this.#ring;
    if (grew(ring, this.#limit)) {
      this.#gate = new Gate(ring);
      this.#sorted = new SortedSamples(ring, this.#sorted);
    }
    const sorted = this.#sorted;
    sorted.held[0] = ring.data[ring.head];
    if (ring.length === ring.size) sorted.change(-1);
    sorted.held[0] = ring.data[ring.claim()] = meanSquares[index];
    sorted.change(1);
    this.#gate.wrote(1);
  }

  lu(): number | undefined {
    const sorted = this.#sorted, floor = fromLufs(ABSOLUTE_GATE_LUFS);
    if (sorted.count === 0) return undefined;
    // These gates keep a value that equals them, and a Gate is strict: give it the number just below.
    this.#gate.threshold = floor * (1 - Number.EPSILON / 2);
    this.#gate.update();
    sorted.held[0] = Math.max(floor, this.#gate.mean * 10 ** (RANGE_GATE_LU / 10));
    const first = sorted.countBelow(), span = sorted.count - first - 1;
    if (span < 0) return 0;
    return 10 * Math.log10(sorted.at(first + Math.round(span * 0.95)) / sorted.at(first + Math.round(span * 0.1)));
  }
}
