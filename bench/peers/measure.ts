import type { Backend, Isa } from "../../mod.ts";
import { type Contestant, type Order, startJavaScript, startPython } from "./contestants.ts";
import type { Row } from "./rows.ts";

export interface Effort {
  runtimes: string[];
  rounds: number;
  warmUpMs: number;
  roundMs: number;
  /** The instruction set that numring is capped at, if any. */
  isa?: Isa;
  rivals?: Rival[];
}

/** Another numring, which takes its turns at our side of each row: an earlier commit, or a wider instruction set. */
export interface Rival {
  name: string;
  tree?: string;
  isa?: Isa;
  /** By default it runs wherever the row does. */
  runsOn?(runtime: string, backend: Backend): boolean;
}

/** Nanoseconds, each the best of its rounds, or their mean if the row says so. */
export interface Timing {
  runtime: string;
  backend: Backend;
  ours: number;
  theirs?: number;
  /** By name. A rival is left out if it cannot do the work. */
  rivals: Record<string, number>;
}

export interface Result {
  row: Row;
  /** Of several peers, the one that was the fastest. */
  peer: string;
  timings: Timing[];
}

interface Entry {
  workload: string;
  /** `undefined` where it holds for every runtime, or backend. */
  runtime?: string;
  backend?: Backend;
  isOurs: boolean;
  rival?: string;
  contestant: Contestant;
  time: number;
  library?: string;
}

const isForeign = (workload: string): boolean => /^python |^peer libebur128/.test(workload);

async function enter(row: Row, effort: Effort): Promise<Entry[]> {
  const entries: Entry[] = [];
  const { warmUpMs, roundMs, runtimes, isa, rivals = [] } = effort;
  for (const workload of [...row.ours, ...row.against]) {
    const isOurs = row.ours.includes(workload);
    const isPeer = /^(peer|python) /.test(workload);
    for (const runtime of isForeign(workload) ? [undefined] : runtimes) {
      for (const backend of isPeer ? [undefined] : row.backends) {
        const dtype = isOurs || isPeer ? row.dtype : "float64";
        const isMixed = isOurs && row.isMixed;
        const order: Order = {
          workload: workload.replace(/^(python|plain) /, ""),
          dtype,
          backend: backend ?? "pure",
          isMixed,
          takesMean: row.takesMean,
          isa,
          warmUpMs,
          roundMs,
        };
        const contestant =
          await (workload.startsWith("python ") ? startPython(order) : startJavaScript(runtime ?? "Deno", order));
        entries.push({ workload, runtime, backend, isOurs, contestant, time: Infinity });
        for (const { name, tree, isa, runsOn = () => true } of isOurs ? rivals : []) {
          if (!runsOn(runtime!, backend!)) continue;
          // An earlier commit may lack what the workload uses.
          const contestant = await startJavaScript(runtime!, { ...order, isa }, tree).catch((error) => {
            if (tree === undefined) throw error;
          });
          if (contestant) entries.push({ workload, runtime, backend, isOurs, rival: name, contestant, time: Infinity });
        }
      }
    }
  }
  return entries;
}

function checkAgreement(row: Row, entries: Entry[]): void {
  // NumCircBuf accumulates float32 samples in float32.
  const tolerance = row.dtype === "float32" ? 1e-3 : 1e-7;
  const [{ contestant: { answer: ours } }] = entries;
  for (const { workload, runtime, contestant: { answer } } of row.isSameWork ? entries : []) {
    if (answer === null || ours === null || Math.abs(answer - ours) <= tolerance * Math.abs(ours)) continue;
    throw new Error(
      `${row.work}: numring gave ${ours}, but "${workload}" on ${runtime ?? "its own runtime"} ${answer}`,
    );
  }
}

/** A row with several processes shares its rounds among them, and each time is the median of theirs. */
export async function measure(row: Row, effort: Effort): Promise<Result> {
  const processes = Math.min(row.processes, effort.rounds);
  const rounds = Math.ceil(effort.rounds / processes);
  const results: Result[] = [];
  while (results.length < processes) results.push(await measureOnce(row, { ...effort, rounds }));
  const timings = results[0].timings.map((_, index) => medianTimingOf(results.map(({ timings }) => timings[index])));
  return { ...results[0], timings };
}

function medianTimingOf(timings: Timing[]): Timing {
  const medianOf = (timeOf: (timing: Timing) => number): number =>
    timings.map(timeOf).sort((a, b) => a - b)[timings.length >> 1];
  const [first] = timings;
  const rivals = Object.keys(first.rivals).map((name) => [name, medianOf(({ rivals }) => rivals[name])]);
  return {
    ...first,
    ours: medianOf(({ ours }) => ours),
    theirs: first.theirs === undefined ? undefined : medianOf(({ theirs }) => theirs!),
    rivals: Object.fromEntries(rivals),
  };
}

/** Of several workloads on a side, the slowest of ours and the fastest of the others count. */
async function measureOnce(row: Row, effort: Effort): Promise<Result> {
  const entries = await enter(row, effort);
  checkAgreement(row, entries.filter(({ rival }) => rival === undefined));
  const rounds = row.isSlow ? Math.ceil(effort.rounds / 6) : effort.rounds;
  for (let round = 0; round < rounds; round++) {
    for (const entry of entries) {
      const { time, library } = await entry.contestant.round();
      if (time < entry.time) entry.library = library;
      if (!row.takesMean) entry.time = Math.min(entry.time, time);
      else entry.time = round === 0 ? time : entry.time + (time - entry.time) / (round + 1);
    }
  }
  for (const { contestant } of entries) contestant.end();

  const timings = effort.runtimes.flatMap((runtime) =>
    row.backends.map((backend): Timing => {
      const times = (isOurs: boolean, rival?: string): number[] =>
        entries.filter((entry) =>
          entry.isOurs === isOurs && entry.rival === rival && (entry.runtime ?? runtime) === runtime &&
          (entry.backend ?? backend) === backend
        ).map(({ time }) => time);
      const rivals = (effort.rivals ?? []).filter(({ name }) => times(true, name).length > 0);
      return {
        runtime,
        backend,
        ours: Math.max(...times(true)),
        theirs: row.against.length > 0 ? Math.min(...times(false)) : undefined,
        rivals: Object.fromEntries(rivals.map(({ name }) => [name, Math.max(...times(true, name))])),
      };
    })
  );
  const [fastest] = entries.filter(({ isOurs }) => !isOurs).sort((a, b) => a.time - b.time);
  return { row, peer: row.peer || (fastest?.library ?? fastest?.workload.split(" ")[1] ?? ""), timings };
}

/** Nanoseconds for each sample of a bare copy, which shows how busy a shared machine is. */
export async function timeBareCopy(effort: Effort): Promise<number> {
  const { warmUpMs, roundMs, rounds } = effort;
  const order: Order = {
    workload: "peer copy@1e6",
    dtype: "float64",
    backend: "pure",
    isMixed: false,
    takesMean: false,
    warmUpMs,
    roundMs,
  };
  const contestant = await startJavaScript("Deno", order);
  let best = Infinity;
  for (let round = 0; round < rounds; round++) best = Math.min(best, (await contestant.round()).time);
  contestant.end();
  return best;
}
