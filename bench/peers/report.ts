import { bestTime, COLUMNS, type Ratio, ratiosOf, type Results } from "./ratios.ts";
import type { Row } from "./rows.ts";
import { DTYPES } from "./workload.ts";

export function markdownTable(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row: string[]): string => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return [rows[0], widths.map((width) => "-".repeat(width)), ...rows.slice(1)].map(line).join("\n");
}

export function duration(nanoseconds: number): string {
  const [scale, unit] = nanoseconds < 1e3 ? [1, "ns"] : nanoseconds < 1e6 ? [1e3, "µs"] : [1e6, "ms"];
  return `${Number((nanoseconds / scale).toPrecision(2))} ${unit}`;
}

function showRatio({ ratio, isMissed }: Ratio): string {
  const text = ratio.toFixed(ratio < 2 ? 2 : ratio < 20 ? 1 : 0);
  return isMissed ? `**${text}**` : text;
}

export function ratioTable(rows: Row[], results: Results): string {
  const body = rows.flatMap((row) => {
    const columns = COLUMNS.map((column) => ratiosOf(row, results, column)), [first] = columns.flat();
    if (first === undefined) return [];
    const spreads = columns.flat().map(({ spread }) => spread).sort((a, b) => a - b);
    return [[
      row.work,
      row.peer,
      String(row.target ?? ""),
      ...columns.map((ratios) => ratios.map(showRatio).join(" / ")),
      `${duration(first.ours)}, ${duration(first.theirs)}`,
      `${(100 * spreads[spreads.length >> 1]).toFixed(0)}%`,
    ]];
  });
  const columns = COLUMNS.map((column) => column.join(" "));
  return markdownTable([["Work", "Against", "Target", ...columns, "Ours, theirs", "Spread"], ...body]);
}

/** NumCircBuf's own headline, in its own unit. */
export function throughputTable(results: Results): string {
  const rate = (runtime: string, key: (dtype: string) => string): string =>
    DTYPES.map((dtype) => results[runtime]?.[key(dtype)]).map((m) => m ? (65536 / bestTime(m)).toFixed(1) : "").join(
      " / ",
    );
  const body = ["warm", "cold"].map((cache) => [
    cache,
    rate(Object.keys(results)[0], (dtype) => `python extend 64 KiB ${cache}|${dtype}`),
    ...COLUMNS.map(([runtime, backend]) => rate(runtime, (dtype) => `extend 64 KiB ${cache}|${dtype}|${backend}`)),
  ]);
  return markdownTable([
    ["`extend` 64 KiB, GB/s", "NumCircBuf", ...COLUMNS.map((column) => column.join(" "))],
    ...body,
  ]);
}

/** The rows in which numring makes garbage on V8, with the most bytes per call of either dtype. */
export function allocationTable(rows: Row[], results: Results): string {
  const columns = COLUMNS.filter(([runtime]) => runtime !== "Bun");
  const body = [...new Map(rows.map(({ work, pairs }) => [pairs[0][0], work]))].map(([name, work]) => {
    const bytes = columns.map(([runtime, backend]) =>
      Math.max(...DTYPES.map((dtype) => results[runtime]?.[`${name}|${dtype}|${backend}`]?.bytes ?? 0))
    );
    // Reading the heap's size makes a little garbage of its own.
    return [work, ...bytes.map((count) => count < 8 ? "" : count.toFixed(0))];
  });
  const heading = ["Bytes of garbage per call", ...columns.map((column) => column.join(" "))];
  return markdownTable([heading, ...body.filter(([, ...cells]) => cells.some(Boolean))]);
}
