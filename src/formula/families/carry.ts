/**
 * The calls that hand a number on from each row to the next.
 * @module
 */
import type { Family, Run } from "../run.ts";
import type { Site } from "../site.ts";
import { checkResult } from "./row.ts";

// The scalars of a carry. A revision of the first row may have another initial number, so each bank has its own.
const RECEIVED = 0;
const GIVEN = 1;

export const CARRY_FAMILY: Family = {
  scalars: 2,

  write(run, site, writer) {
    writer.cells(run.cells, site.cellIn(run.current), 2);
  },

  read(run, site, reader) {
    reader.cells(run.cells, site.cellIn(run.current), 2);
    run.cells[site.cellIn(run.earlier) + GIVEN] = run.cells[site.cellIn(run.current) + RECEIVED];
  },
};

export function carryNumber(run: Run, site: Site, initial: number, next: (previous: number) => unknown): number {
  const to = site.cellIn(run.current);
  const previous = run.index === 0 ? initial : run.cells[site.cellIn(run.earlier) + GIVEN];
  run.cells[to + RECEIVED] = previous;
  // If `next` throws and the step catches that, the number is handed on as it was.
  run.cells[to + GIVEN] = previous;
  const result = next(previous);
  const number = typeof result === "boolean" ? Number(result) : checkResult(site.settings.owner, "next", result);
  // The calls that `next` makes in a first row may have given the run new cells.
  run.cells[to + GIVEN] = number;
  return number;
}

/** Its one scalar is the number that it holds. */
export const HOLD_FAMILY: Family = {
  scalars: 1,

  write(run, site, writer) {
    for (const bank of [run.earlier, run.current]) writer.float(run.cells[site.cellIn(bank)]);
  },

  read(run, site, reader) {
    for (const bank of [run.earlier, run.current]) run.cells[site.cellIn(bank)] = reader.float();
  },
};

export function hold(run: Run, site: Site): void {
  const { cells } = run;
  const from = site.cellIn(run.earlier);
  if (run.index === 0) cells[from] = NaN;
  if (run.value !== run.value) run.value = cells[from];
  cells[site.cellIn(run.current)] = run.value;
}
