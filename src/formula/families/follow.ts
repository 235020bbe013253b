/**
 * The step that a merging figure takes at every row, spelled out on cells for the commonest partials. It does just what
 * their classes do, to the bit, and is for the JIT: see docs/architecture.md.
 * @module
 */
import type { MergingFigure } from "../../figures/figure.ts";
import { signOf, wantsIndex } from "../../kernels/pure/series/extremes.ts";
import { figureOfOne } from "../../kernels/pure/series/spread_figures.ts";
import type { Run } from "../run.ts";
import type { Site } from "../site.ts";

/**
 * Extends the prefix in the cells at `from` by the row's sample, and stores that at `to`. It then joins the suffix at
 * `at` with it, and makes their figure the run's value. It gives how many samples are present in both.
 * @internal
 */
export type Follow = (run: Run, site: Site, from: number, to: number, suffixes: Float64Array, at: number) => number;

// The cells of those partials, as partials.ts packs them.
const COUNT = 0;
const REFERENCE = 1;
const DEVIATIONS = 2;
const SQUARES = 3;
const LOWEST = 1;
const RANK = 2;

const followVariance: Follow = (run, site, from, to, suffixes, at) => {
  const { cells, value } = run;
  const isPresent = value === value;
  const reference = cells[from + COUNT] > 0 ? cells[from + REFERENCE] : value;
  const deviation = isPresent ? value - reference : 0;
  const count = cells[from + COUNT] + (isPresent ? 1 : 0);
  const deviations = cells[from + DEVIATIONS] + deviation;
  const squares = cells[from + SQUARES] + deviation * deviation;
  const shift = count > 0 ? reference - (suffixes[at + COUNT] > 0 ? suffixes[at + REFERENCE] : reference) : 0;
  const shifted = deviations + count * shift;
  const allCount = suffixes[at + COUNT] + count;
  const allDeviations = suffixes[at + DEVIATIONS] + shifted;
  const allSquares = suffixes[at + SQUARES] + (squares + shift * (deviations + shifted));
  cells[to + COUNT] = count;
  cells[to + REFERENCE] = reference;
  cells[to + DEVIATIONS] = deviations;
  cells[to + SQUARES] = squares;
  run.value = figureOfOne(site.settings, allCount, allCount * allSquares - allDeviations * allDeviations);
  return allCount;
};

const followPlace: Follow = (run, site, from, to, suffixes, at) => {
  const { cells, value, index } = run;
  const { settings } = site;
  const sign = signOf(settings);
  const earlierCount = cells[from + COUNT];
  const earlierLowest = cells[from + LOWEST];
  const earlierRank = cells[from + RANK];
  const ownRank = settings.prefersNewest ? 0 - index : index;
  const isPresent = value === value;
  const ownWins = isPresent && (earlierCount === 0 || beats(sign * value, ownRank, earlierLowest, earlierRank));
  const count = earlierCount + (isPresent ? 1 : 0);
  const lowest = ownWins ? sign * value : earlierLowest;
  const rank = ownWins ? ownRank : earlierRank;
  cells[to + COUNT] = count;
  cells[to + LOWEST] = lowest;
  cells[to + RANK] = rank;
  const frontCount = suffixes[at + COUNT];
  const prefixWins = count > 0 && (frontCount === 0 || beats(lowest, rank, suffixes[at + LOWEST], suffixes[at + RANK]));
  if (wantsIndex(settings)) run.value = Math.abs(prefixWins ? rank : suffixes[at + RANK]);
  else run.value = sign * (prefixWins ? lowest : suffixes[at + LOWEST]);
  return frontCount + count;
};

/** As in `Math.min`, -0 is below 0. */
function beats(lowest: number, rank: number, otherLowest: number, otherRank: number): boolean {
  if (lowest !== otherLowest) return lowest < otherLowest;
  if (lowest === 0 && 1 / lowest !== 1 / otherLowest) return 1 / lowest < 0;
  return rank < otherRank;
}

export const SPELLED_OUT: { readonly [Name in MergingFigure["partial"]]?: Follow } = {
  variance: followVariance,
  place: followPlace,
};
