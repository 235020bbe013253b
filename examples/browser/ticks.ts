// A random walk of prices in cents, at uneven times, which stands in for an exchange's feed.

const USUAL_CENTS = 10_000;
/** Each tick takes the price this share of the way back to the usual one. */
const PULL = 0.001;
const LONGEST_DELAY = 40_000;

let now = Date.UTC(2026, 0, 5, 9);
let cents = USUAL_CENTS;

export function madeUpTick(mayBeLate: boolean): { time: number; price: number } {
  now += Math.round(4000 * Math.random());
  cents += PULL * (USUAL_CENTS - cents) + 16 * (Math.random() - 0.5);
  const delay = mayBeLate && Math.random() < 0.5 ? Math.round(LONGEST_DELAY * Math.random()) : 0;
  return { time: now - delay, price: Math.round(cents) / 100 };
}
