// Prints the bytes that some small things take when there are many of them, each beside its target.
import { HistogramWindow } from "../../mod.ts";
import { bytesHeldBy } from "./live_bytes.ts";

interface Footprint {
  what: string;
  target: string;
  count: number;
  /** Makes one object that holds `count` of the thing. */
  create(count: number): unknown;
}

const FOOTPRINTS: Footprint[] = [
  {
    what: "A step of a `HistogramWindow` of zeros and ones",
    target: "400 bytes",
    count: 2000,
    create(steps) {
      const window = new HistogramWindow(steps, { steps, clock: "manual" });
      for (let time = 0; time < steps; time++) window.extend([0, 0, 1], [time, time, time]);
      return window;
    },
  },
];

const measured = [];
for (const { what, target, count, create } of FOOTPRINTS) {
  measured.push({ what, target, bytes: await bytesHeldBy([create(count)]) / count });
}
console.log(JSON.stringify(measured));
