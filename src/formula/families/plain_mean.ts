import {
  isUsualStep,
  nextMean,
  setToPlainShares,
  type Shares,
  stepped,
  usualShareOf,
} from "../../kernels/arithmetic/exponential.ts";
import type { Kind } from "../kinds.ts";
import type { Family, Run, RunReader, RunWriter } from "../run.ts";
import type { CallSettings } from "../settings.ts";
import type { General, Site } from "../site.ts";

// The scalars. The samples are counted up to `minCount`.
const MEAN = 0;
const COUNT = 1;

/**
 * The usual exponential mean, with neither `adjust` nor `ageGaps`. Its shares follow from the count alone, so it keeps
 * two numbers where an `Exponential` keeps whole averages, and is several times as quick.
 * @internal
 */
export class PlainMean implements Family {
  readonly scalars = 2;
  readonly shortWay = takeUsual;
  readonly minCount: number = 0;
  /** That of a sample after the seed, or NaN if the old mean keeps too little for a step to stand as it is. */
  readonly usualShare: number = NaN;
  readonly #seed: number = 0;
  readonly #skipsNaN: boolean;
  /** The shares of every sample after the seed. */
  readonly #shares: Shares;

  constructor({ weighting }: CallSettings) {
    this.usualShare = usualShareOf(weighting.alpha);
    this.#seed = weighting.seed;
    this.minCount = weighting.minCount;
    this.#skipsNaN = weighting.skipsNaN;
    this.#shares = { new: weighting.alpha, old: 1 - weighting.alpha };
  }

  take(run: Run, site: Site): void {
    const { cells } = run;
    const x = run.value;
    const from = site.cellIn(run.earlier);
    const to = site.cellIn(run.current);
    let mean = cells[from + MEAN];
    let count = cells[from + COUNT];
    if (x === x || !this.#skipsNaN) {
      mean = nextMean(mean, x, count < this.#seed ? sharesInSeed(count) : this.#shares);
      if (count < this.minCount) count++;
    }
    cells[to + MEAN] = mean;
    cells[to + COUNT] = count;
    if (count >= this.minCount) run.value = mean;
    else run.value = NaN;
  }

  write(run: Run, site: Site, writer: RunWriter): void {
    for (const bank of [run.current, run.earlier]) writer.cells(run.cells, site.cellIn(bank), this.scalars);
  }

  read(run: Run, site: Site, reader: RunReader): void {
    for (const bank of [run.current, run.earlier]) {
      reader.cells(run.cells, site.cellIn(bank), this.scalars);
      const count = run.cells[site.cellIn(bank) + COUNT];
      reader.demand(Number.isInteger(count) && count >= 0 && count <= this.minCount);
    }
  }
}

function sharesInSeed(earlierCount: number): Shares {
  const shares = { new: NaN, old: NaN };
  setToPlainShares(shares, earlierCount);
  return shares;
}

/** The short way, for a step that stands as it is, after the seed. */
function takeUsual(run: Run, kind: Kind, decay: unknown, options: unknown, general: General): void {
  const { site, cells } = run;
  const family = site.family as PlainMean;
  if (site.kind !== kind || !site.isWrittenAs(decay, options)) return general.take(kind, decay, options);
  const from = site.cellIn(run.earlier);
  const to = site.cellIn(run.current);
  const mean = cells[from + MEAN];
  const count = cells[from + COUNT];
  const next = stepped(mean, run.value, family.usualShare);
  if (count < family.minCount || !isUsualStep(mean, run.value, next)) return general.take(kind, decay, options);
  cells[to + MEAN] = run.value = next;
  cells[to + COUNT] = count;
  run.passSite();
}
