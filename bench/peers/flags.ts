/**
 * The flags that both benchmark tasks take.
 * @module
 */
import { parseArgs } from "node:util";
import type { Isa } from "../../mod.ts";
import type { Effort } from "./measure.ts";
import { type Row, ROWS } from "./rows.ts";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    quick: { type: "boolean", default: false },
    write: { type: "boolean", default: false },
    filter: { type: "string", default: "" },
    runtimes: { type: "string", default: "Deno,Bun,Node" },
    rounds: { type: "string", default: "30" },
    isa: { type: "string" },
  },
});

export const ARGUMENTS: string[] = positionals;
export const IS_QUICK: boolean = flags.quick;
export const WRITES: boolean = flags.write;
export const FILTER: RegExp = new RegExp(flags.filter);
export const CHOSEN_ROWS: Row[] = ROWS.filter(({ work }) => FILTER.test(work));

export const EFFORT: Effort = {
  runtimes: flags.runtimes.split(","),
  isa: flags.isa as Isa | undefined,
  ...IS_QUICK ? { rounds: 1, warmUpMs: 0, roundMs: 0 } : { rounds: Number(flags.rounds), warmUpMs: 150, roundMs: 2 },
};
