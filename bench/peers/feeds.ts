/**
 * Streams of single samples, of the kinds that users have. What an exact sum costs depends on their digits.
 * @module
 */
import { noise } from "../support.ts";

/** A power of two, so that a mask wraps a position. */
const LENGTH = 2 ** 20;

/** `shape` gets noise in [-1, 1), and the share of the feed that has gone by. */
function feedOf(shape: (x: number, share: number) => number): () => Float64Array {
  return () => noise(LENGTH).map((x, index) => shape(x, index / LENGTH));
}

function priceOf(x: number, share: number): number {
  return Math.round(1e4 + 2e3 * Math.sin(200 * share) + 100 * x) / 100;
}

export const FEEDS: Record<string, () => Float64Array> = {
  "prices": feedOf(priceOf),
  // The noise itself has only 32 bits. This has all 53, however small it is.
  "noise about zero": feedOf(Math.atanh),
  "whole numbers": feedOf((x) => Math.round(1000 * x)),
  "float32 audio": feedOf((x, share) => Math.fround(x * Math.sin(200 * share) ** 3)),
  "a level that grows a thousandfold": feedOf((x, share) => 1000 ** share * (1 + x / 100)),
  "spikes and gaps": feedOf((x, share) => x > 0.98 ? NaN : priceOf(x, share) * (x < -0.998 ? 1e9 : 1)),
};
