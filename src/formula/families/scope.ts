/**
 * An `f.when` or an `f.since`, whose objects are inner runs. Each bank names one of them, so a scope that starts afresh
 * can reuse any that undoing would not go back to.
 *
 * A revision can turn a condition around, and so take back a row that an inner run has had. That run then has one row
 * more than count, and the next row that it gets replaces that one.
 * @module
 */
import { SINCE } from "../kinds.ts";
import { type Family, lowestOutside, Run } from "../run.ts";
import { BANKS, type Site } from "../site.ts";

// The scalars. They are the number of the inner run, from 1, and how many of its rows count. Both are 0 before any.
const NUMBER = 0;
const ROWS = 1;

function numberIn(run: Run, site: Site, bank: number): number {
  return run.cells[site.cellIn(bank) + NUMBER] | 0;
}

function placeOf(site: Site, number: number): number {
  return site.objectsAt + number - 1;
}

/** The run that gets the newest row, if any. `run.value` then says how many of its rows count, with that one. */
export function innerRunFor(run: Run, site: Site, condition: boolean): Run | undefined {
  const { cells } = run;
  const from = site.cellIn(run.earlier);
  const to = site.cellIn(run.current);
  const number = cells[from + NUMBER];
  const rows = cells[from + ROWS];
  const resets = site.kind === SINCE;
  cells[to + NUMBER] = number;
  if (condition === false && !resets) {
    cells[to + ROWS] = rows;
    return undefined;
  }
  if (rows === 0 || (condition === true && resets)) return startAfresh(run, site);
  cells[to + ROWS] = run.value = rows + 1;
  return run.objects[placeOf(site, number | 0)] as Run;
}

function startAfresh(run: Run, site: Site): Run {
  const earlier = 1 << numberIn(run, site, run.earlier);
  const kept = 1 << numberIn(run, site, run.keptEarlier) | 1 << numberIn(run, site, run.keptCurrent);
  const number = lowestOutside(1 | earlier | kept);
  const inner = (run.objects[placeOf(site, number)] ??= new Run(site.inner!)) as Run;
  const to = site.cellIn(run.current);
  inner.restart();
  run.cells[to + NUMBER] = number;
  run.cells[to + ROWS] = run.value = 1;
  return inner;
}

export const SCOPE_FAMILY: Family = {
  scalars: 2,
  objects: BANKS,

  write(run, site, writer) {
    const earlier = numberIn(run, site, run.earlier);
    const current = numberIn(run, site, run.current);
    writer.whole(run.cells[site.cellIn(run.earlier) + ROWS]);
    if (earlier > 0) writer.run(run.objects[placeOf(site, earlier)] as Run);
    writer.whole(run.cells[site.cellIn(run.current) + ROWS]);
    writer.flag(current !== earlier);
    if (current !== earlier) writer.run(run.objects[placeOf(site, current)] as Run);
  },

  read(run, site, reader) {
    let number = 0;
    for (const bank of [run.earlier, run.current]) {
      const rows = reader.whole();
      const hasOwnRun = bank === run.earlier ? rows > 0 : reader.flag();
      if (hasOwnRun) run.objects[placeOf(site, ++number)] = reader.run(site.inner!);
      const inner = number === 0 ? undefined : run.objects[placeOf(site, number)] as Run;
      reader.demand(inner === undefined ? rows === 0 : rows > 0 && [rows, rows + 1].includes(inner.length));
      run.cells[site.cellIn(bank) + NUMBER] = number;
      run.cells[site.cellIn(bank) + ROWS] = rows;
    }
  },
};
