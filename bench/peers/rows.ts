import { SMALL_SIZES } from "./buffer_workloads.ts";
import { FOCUS_PATTERNS, ORDERS } from "./statistics_workloads.ts";

/** One ratio: the time of `against` over the time of `ours`. With several on either side, the worst pairing counts. */
export interface Row {
  work: string;
  peer: string;
  /** For the native backend. */
  target?: number;
  pureTarget?: number;
  pairs: [ours: string, against: string][];
  /** Whether both sides must give the same figure. */
  isSameWork: boolean;
}

/** In place of a workload: the same one on the pure backend. */
export const PURE = "pure";

function peer(work: string, name: string, target: number | undefined, ours: string, against = `python ${ours}`): Row {
  return { work, peer: name, target, pairs: [[ours, against]], isSameWork: true };
}

function bound(work: string, name: string, target: number | undefined, pairs: [string, string][]): Row {
  return { work, peer: name, target, pairs, isSameWork: pairs[0][1] === PURE };
}

const NCB = "NumCircBuf";

export const PEER_ROWS: Row[] = [
  peer("`append`", "mnemonist", 1, "append", "peer mnemonist append"),
  peer("`append`", NCB, 8, "append"),
  peer("`extend` 128", NCB, 3, "extend 128"),
  peer("`extend` 8,192", "bare `set`", 0.9, "extend 8192", "peer set 8192"),
  peer("`extend` 64 KiB, warm", NCB, undefined, "extend 64 KiB warm"),
  peer("`extend` 64 KiB, cold", NCB, undefined, "extend 64 KiB cold"),
  peer("`append` + `sum`", "stdlib", 1, "append + sum", "peer incrmsum"),
  peer("`incrmsum`", "stdlib", 1, "incrmsum", "peer incrmsum"),
  peer("`extend` 128 + `mean`", NCB, 10, "extend 128 + mean"),
  peer("`extend` 128 + `meanSquare`", NCB, 10, "extend 128 + meanSquare"),
  peer("`extend` 8,192 + `mean`", NCB, 3, "extend 8192 + mean"),
  peer("`extend` 8,192 + `meanSquare`", NCB, 3, "extend 8192 + meanSquare"),
  peer("`extend` 128 + `gatedMeanSquare`", NCB, 5, "extend 128 + gated"),
  peer("`sum`", NCB, 2, "sum"),
  peer("`sum`", "bare read", undefined, "sum", "python sum bare read"),
  peer("`sumSquares`", NCB, 1, "sumSquares"),
  peer("`sumAndCountGt`", NCB, 5, "sumAndCountGt"),
  peer("`append` + `summary`, noise", "stdlib", 2, "summary", "peer incrmsummary"),
  peer("`append` + `summary`, ramp", "stdlib", 1000, "summary rising", "peer incrmsummary rising"),
  peer("`append` + `median`", "Bottleneck", 0.5, "median"),
  peer("Two threads, 128", "ringbuf.js", 1, "threads 128", "peer ringbuf 128"),
  peer("Two threads, 4,096", "ringbuf.js", 2, "threads 4096", "peer ringbuf 4096"),
  peer("Stereo `write` + `readInto`", "np-rw-buffer", 10, "frames"),
  peer("Stereo `writePlanar` + `readPlanarInto`", "np-rw-buffer", 10, "planar frames", "python frames"),
  peer("`CircularBuffer.append`", "mnemonist", 1, "append item", "peer mnemonist append item"),
  peer("`CircularBuffer.append`", "denque", 1, "append item", "peer denque append item"),
  { ...peer("Loudness, 100 ms", "libebur128", 3, "loudness", "c loudness"), pureTarget: 0.5 },
  { ...peer("Loudness and true peak, 100 ms", "libebur128", 4, "true peak", "c true peak"), pureTarget: 0.5 },
];

const inEveryOrder = (name: string): [string, string][] =>
  Object.keys(ORDERS).map((order) => [`${name} ${order}`, `${name} noise`]);

export const BOUND_ROWS: Row[] = [
  ...["sum", "sumSquares", "sumAndCountGt", "min", "variance"].map((name) =>
    bound(`\`${name}\` of 8,192`, PURE, 4, [[`${name} 8192`, PURE]])
  ),
  bound("Rewrite and gate 8,192", PURE, 4, [["gated 8192", PURE]]),
  ...["extend", "sum"].map((name) =>
    bound(`\`${name}\` of 4 to 512, worst`, PURE, 0.9, SMALL_SIZES.map((size) => [`${name} ${size}`, PURE]))
  ),
  bound(
    '`"auto"`, worst pattern',
    "the better focus",
    0.8,
    FOCUS_PATTERNS.flatMap(([size, writes]) =>
      ["calculation", "extend/append"].map((
        focus,
      ): [string, string] => [`auto ${writes} × ${size}`, `${focus} ${writes} × ${size}`])
    ),
  ),
  bound("`summary`, worst order of data", "noise", 0.5, inEveryOrder("summary")),
  bound("`median`, worst order of data", "noise", 0.5, inEveryOrder("median")),
  bound("`append` + `sum`, window 10^7", "10^3", 0.8, [["append + sum 10^7", "append + sum 10^3"]]),
  bound("`append` + `summary`, window 10^7", "10^3", 0.8, [["summary 10^7", "summary 10^3"]]),
  bound("`append` + `median`, window 10^6", "1,001", 0.5, [["median 10^6", "median"]]),
  bound("`append` + `contents`, window 10^6", "10^3", 0.8, [["contents 10^6", "contents 10^3"]]),
  bound("Metering silence", "sound", 0.9, [["true peak of silence", "true peak"]]),
];
