/**
 * Takes a block with its own times into a `TimeWindow`, a checked piece at a time. If anything throws on the way, the
 * window is put back as it was.
 * @module
 */
import { PIECE } from "../common/checks/blocks.ts";
import type { Time } from "../common/checks/times.ts";
import { MinHeap } from "../common/min_heap.ts";
import { isTooOld, type TimedQueue, type TimedState } from "../windows/timed_queue.ts";
import type { Timekeeper } from "./timekeeper.ts";

/** Gets the number of samples that `maxSamples` pushes out. */
type Warn = (excess: number) => void;

/** A piece is at least as long as the queue, which pays for saving the queue or for moving all its samples. */
function pieceSizeFor(queue: TimedQueue): number {
  return Math.max(PIECE, queue.ring.length);
}

/** If there may be a second piece, the queue is saved first. */
export function pushBlock(
  queue: TimedQueue,
  keeper: Timekeeper,
  block: unknown,
  times: Iterable<Time>,
  warn: Warn,
): void {
  let before: TimedState | undefined;
  let hasWarned = false;
  try {
    for (const piece of keeper.pieces(queue.ring, block, times, () => pieceSizeFor(queue))) {
      const { values, moments } = piece;
      const kept = keeper.sift(piece, queue.now);
      const excess: number = hasWarned ? 0 : queue.excessOf(moments, kept);
      if (excess > 0) warn(excess);
      hasWarned ||= excess > 0;
      if (!piece.isLast) before ??= queue.save();
      queue.countDropped(values.length - kept);
      for (let index = 0; index < kept; index++) {
        queue.moveOnTo(moments[index]);
        queue.push(values[index]);
      }
    }
  } catch (error) {
    if (before !== undefined) queue.load(before);
    throw error;
  }
}

/** The same under `late: "insert"`. It gives what inserting each sample in turn would, but sorts a piece first. */
export function insertBlock(
  queue: TimedQueue,
  keeper: Timekeeper,
  block: unknown,
  times: Iterable<Time>,
  warn: Warn,
): void {
  let before: TimedState | undefined;
  let excess = 0;
  try {
    for (const { values, moments, isLast } of keeper.pieces(queue.ring, block, times, () => pieceSizeFor(queue))) {
      const arrivals = keeper.clock === undefined ? moments : moments.map((moment) => Math.min(moment, queue.now));
      const losses = lossesOf(queue, arrivals);
      excess += losses.excess;
      if (isLast && excess > 0) warn(excess);
      if (!isLast) before ??= queue.save();
      const dropped = queue.dropped + losses.tooOld + losses.excess;
      insertPiece(queue, values, arrivals);
      // In order of time, `maxSamples` may push out fewer samples than it would have in order of arrival.
      queue.countDropped(dropped - queue.dropped);
    }
  } catch (error) {
    if (before !== undefined) queue.load(before);
    throw error;
  }
}

function insertPiece(queue: TimedQueue, values: Float64Array, times: Float64Array): void {
  if (times.length === 0) return;
  const rises = times.every((time, index) => index === 0 || times[index - 1] <= time);
  if (rises) {
    queue.moveOnTo(times[times.length - 1]);
    queue.insertAll(values, times);
  } else {
    const order = [...times.keys()].sort((first, second) => times[first] - times[second]);
    insertPiece(queue, values.map((_, place) => values[order[place]]), times.map((_, place) => times[order[place]]));
  }
}

/**
 * If samples were inserted at these times in turn, how many would be too old on arrival, and how many `maxSamples`
 * would push out. It follows only the times: those of the queue from `oldest` on, and those that have arrived.
 */
function lossesOf(queue: TimedQueue, times: Float64Array): { tooOld: number; excess: number } {
  const { duration, maxSamples, ring: { length } } = queue;
  const mayOverflow = length + times.length > maxSamples;
  const losses = { tooOld: 0, excess: 0 };
  const arrived = new MinHeap();
  let oldest = 0;
  const earliestTime = (): number => Math.min(arrived.lowest, oldest < length ? queue.timeAt(oldest) : Infinity);
  const removeEarliest = (): void => {
    if (earliestTime() === arrived.lowest) arrived.removeLowest();
    else oldest++;
  };
  let { now } = queue;
  for (const time of times) {
    now = Math.max(now, time);
    if (isTooOld(time, now, duration)) {
      losses.tooOld++;
    } else if (mayOverflow) {
      arrived.add(time);
      while (isTooOld(earliestTime(), now, duration)) removeEarliest();
      if (length - oldest + arrived.length <= maxSamples) continue;
      removeEarliest();
      losses.excess++;
    }
  }
  return losses;
}
