import { Counter } from "../../kernels/arithmetic/counter.ts";
import type { Family } from "../run.ts";

const COUNTER = /* @__PURE__ */ new Counter();

/** The increase of a counter, which is a total of its rises. The counter's two scalars follow those of the total. */
export function increaseOver(total: Family): Family {
  const hasSample = total.scalars;
  const last = total.scalars + 1;
  return {
    scalars: total.scalars + 2,
    objects: total.objects,
    hasHistory: total.hasHistory,

    take(run, site) {
      const { cells } = run;
      const from = site.cellIn(run.earlier);
      const to = site.cellIn(run.current);
      COUNTER.hasSample = cells[from + hasSample] === 1;
      COUNTER.last = cells[from + last];
      run.value = COUNTER.riseTo(run.value, site.settings);
      cells[to + hasSample] = Number(COUNTER.hasSample);
      cells[to + last] = COUNTER.last;
      total.take!(run, site);
    },

    write(run, site, writer) {
      total.write(run, site, writer);
      for (const bank of [run.earlier, run.current]) writer.cells(run.cells, site.cellIn(bank) + hasSample, 2);
    },

    read(run, site, reader) {
      total.read(run, site, reader);
      for (const bank of [run.earlier, run.current]) reader.cells(run.cells, site.cellIn(bank) + hasSample, 2);
    },
  };
}
