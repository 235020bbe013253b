import {
  checkAllocation,
  checkCallback,
  checkCapacity,
  checkFloatDType,
  checkOptions,
  checkSetting,
  complaint,
  ownerNamed,
  POSITIVE_INTEGER,
} from "../common/checks/arguments.ts";
import { now } from "../common/clock.ts";
import type { FloatDType } from "../common/dtypes.ts";
import { ConfigurationError } from "../common/errors.ts";
import { type OperationFocus, RunningBuffer, type RunningBufferOptions } from "./running_buffer.ts";

/** The work that `determineOperationFocus` times. */
export interface FocusTrial {
  /** `RunningMeanBuffer`, `RunningMeanSqBuffer` or `RunningSummaryBuffer`. */
  bufferType: new (capacity: number, options?: RunningBufferOptions<FloatDType>) => RunningBuffer<FloatDType>;
  /** The element type. Default `"float64"`. */
  dtype?: FloatDType;
  /** The window. */
  capacity: number;
  /** Samples per write; 1 means `append`. */
  blockSize: number;
  /** Writes per query. Default 1. */
  calcEvery?: number;
  /** Writes per timed round, raised to `calcEvery` if that is more. Default 128. */
  testBlocks?: number;
  /** Gets the timings. */
  onResult?: (result: FocusResult) => void;
}

/** What `determineOperationFocus` measured. */
export interface FocusResult {
  /** The value that it returns. */
  focus: OperationFocus;
  /** Milliseconds for the best round under `"calculation"`. */
  calculation: number;
  /** Milliseconds for the best round under `"extend/append"`. */
  extendAppend: number;
}

const RUN = "run";
const ROUNDS = 8;
const NAMES = ["bufferType", "dtype", "capacity", "blockSize", "calcEvery", "testBlocks", "onResult"];

/**
 * Times a pattern of writes and queries under both values of `operationFocus`, and gives the faster.
 * Gives `"auto"` where the clock does not advance, as on some edge runtimes.
 *
 * ```ts
 * import { determineOperationFocus, RunningMeanBuffer } from "numring";
 *
 * const operationFocus = determineOperationFocus({ bufferType: RunningMeanBuffer, capacity: 48000, blockSize: 128 });
 * const window = new RunningMeanBuffer(48000, { operationFocus });
 * console.log(window.capacity); // 48000
 * ```
 */
export function determineOperationFocus(trial: FocusTrial): OperationFocus {
  const owner = ownerNamed("determineOperationFocus");
  checkOptions(owner, RUN, trial ?? null, NAMES);
  const { bufferType, dtype } = trial;
  if (!(bufferType?.prototype instanceof RunningBuffer)) {
    throw complaint(ConfigurationError, owner, RUN, "bufferType must be a running buffer class", bufferType);
  }
  const type = checkFloatDType(owner, dtype, RUN);
  const capacity = checkCapacity(owner, RUN, trial.capacity);
  const blockSize = checkSetting(owner, RUN, "blockSize", trial.blockSize, POSITIVE_INTEGER);
  const calcEvery = checkSetting(owner, RUN, "calcEvery", trial.calcEvery, POSITIVE_INTEGER, 1);
  const writes = Math.max(calcEvery, checkSetting(owner, RUN, "testBlocks", trial.testBlocks, POSITIVE_INTEGER, 128));
  const onResult = checkCallback(owner, RUN, "onResult", trial.onResult);
  const block = checkAllocation(owner, RUN, blockSize, () => new type.Array(blockSize)).fill(1);

  const buffers = (["calculation", "extend/append"] as const).map((operationFocus) => {
    const buffer = new bufferType(capacity, { dtype, operationFocus });
    buffer.extendUnchecked(new type.Array(capacity));
    return buffer;
  });
  const best = [Infinity, Infinity];
  // The rounds alternate, so that neither focus pays alone for warming up.
  for (let round = 0; round < 2 * ROUNDS; round++) {
    const buffer = buffers[round % 2];
    const start = now();
    for (let write = 1; write <= writes; write++) {
      if (blockSize === 1) buffer.append(write);
      else buffer.extendUnchecked(block);
      if (write % calcEvery !== 0) continue;
      if ("meanSquare" in buffer) buffer.sumSquares();
      else buffer.mean();
    }
    best[round % 2] = Math.min(best[round % 2], now() - start);
  }
  const [calculation, extendAppend] = best;
  let focus: OperationFocus = calculation < extendAppend ? "calculation" : "extend/append";
  // Where the clock stands still, there is nothing to go by.
  if (calculation + extendAppend === 0) focus = "auto";
  onResult?.({ focus, calculation, extendAppend });
  return focus;
}
