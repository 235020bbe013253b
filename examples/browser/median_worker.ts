// The median takes the longest, so it has a worker of its own, and the bands do not wait for it.
import { rollingMedian } from "numring";
import { drawn, drawnIndexesOf, LENGTH, serve, timed } from "./prices.ts";

export interface MedianAnswer {
  medianTime: number;
  medians: number[];
}

const medians = new Float64Array(LENGTH);

serve((prices, window): MedianAnswer => {
  const medianTime = timed(() => rollingMedian(prices, window, { out: medians }));
  return { medianTime, medians: drawn(medians, drawnIndexesOf(prices)) };
});
