// The invariant that each class of src/windows/ states, as a check. These are the only tests that know their fields.
import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { ABOVE, BELOW, COUNT, MAX, MIN, PEAK, SUM, X_CENTRE, X_OFFSET } from "../../src/kernels/contract.ts";
import { GatedMean } from "../../src/windows/gate.ts";
import { MomentWindow } from "../../src/windows/moment_window.ts";
import { MovingWindow, SUFFIXES } from "../../src/windows/moving_window.ts";
import { PairWindow } from "../../src/windows/pair_window.ts";
import { QuantileWindow } from "../../src/windows/quantile_window.ts";
import { SquareWindow } from "../../src/windows/square_window.ts";
import { SumWindow } from "../../src/windows/sum_window.ts";
import { SummaryWindow } from "../../src/windows/summary_window.ts";
import { SMALLEST_SIZE, TimedQueue } from "../../src/windows/timed_queue.ts";

/** The outermost window of an empty buffer, found by seeing which one its `clear` reaches first. */
export function windowOf(buffer) {
  const spied = [SumWindow, SummaryWindow, MovingWindow, QuantileWindow, GatedMean].map((Class) => [Class, "reset"]);
  let found;
  const undo = [...spied, [TimedQueue, "load"]].map(([{ prototype }, name]) => {
    const method = prototype[name];
    prototype[name] = function (...parameters) {
      found ??= this;
      return method.apply(this, parameters);
    };
    return () => prototype[name] = method;
  });
  buffer.clear();
  undo.forEach((restore) => restore());
  return found;
}

const slotsOf = (ring, from, to) => Array.from({ length: to - from }, (_, index) => ring.slot(from + index));
const numbersOf = (ring, count) => slotsOf(ring, 0, count).map((slot) => ring.data[slot]).filter((x) => x === x);
const add = (values) => values.reduce((sum, value) => sum + value, 0);

function assertNear(actual, expected, scale = Math.abs(expected)) {
  assert(Object.is(actual, expected) || Math.abs(actual - expected) <= 1e-9 * scale, `${actual} is not ${expected}`);
}

/** The partial at a cell must be that of these slots. */
function assertPartial(window, at, slots) {
  const { cells, ring: { data, size, skipsNaN } } = window, hasPairs = window instanceof PairWindow;
  const isGap = (slot) => Number.isNaN(data[slot]) || (hasPairs && Number.isNaN(data[size + slot]));
  const samples = slots.filter((slot) => !(skipsNaN && isGap(slot))).map((slot) => data[slot]);
  assertStrictEquals(cells[at + COUNT], samples.length);
  if (samples.length === 0) return;
  if (window instanceof SquareWindow) assertNear(cells[at + SUM], add(samples.map((x) => x * x)));
  if (window instanceof MomentWindow) {
    assertEquals([cells[at + MIN], cells[at + MAX]], [Math.min(...samples), Math.max(...samples)]);
  }
  if (hasPairs && samples.every(Number.isFinite)) {
    assertNear(cells[at + X_CENTRE] + cells[at + X_OFFSET], add(samples) / samples.length, add(samples.map(Math.abs)));
  }
}

/** Calls `check(cell, slots)` for each node of a tree that is meant to be up to date. */
function forFreshNodes(tree, ring, check) {
  const settled = new Set(slotsOf(ring, 0, Math.max(0, ring.length - tree.behind)));
  const visit = (node) => {
    const first = (node - tree.leaves) << tree.blockBits;
    const slots = node < tree.leaves
      ? visit(2 * node).concat(visit(2 * node + 1))
      : Array.from({ length: tree.endOfBlock(first) - first }, (_, index) => first + index);
    if (slots.every((slot) => settled.has(slot))) check(tree.cellOf(node), slots);
    return slots;
  };
  visit(1);
}

function assertMoving(window) {
  const { ring, tree, isCut, frontLength, bodyLength, prefixLength } = window;
  forFreshNodes(tree, ring, (at, slots) => assertPartial(window, at, slots));
  const bodyEnd = ring.length - prefixLength, front = bodyEnd - bodyLength, width = tree.cellOf(1) - tree.cellOf(0);
  if (!isCut || front < 0) return;
  assert(front <= frontLength);
  for (const kept of new Set([0, front >> 1, front])) {
    assertPartial(window, SUFFIXES + kept * width, slotsOf(ring, front - kept, bodyEnd));
  }
}

function assertTotal({ ring, total, tracked }) {
  const numbers = numbersOf(ring, tracked);
  assert(tracked >= 0 && tracked <= ring.length);
  assertEquals([total.count, total.gaps], [numbers.length, tracked - numbers.length]);
  assertNear(total.sum(), add(numbers), add(numbers.map(Math.abs)));
}

function assertOrder({ ring, sorted, tracked, ordered: { negativeZeros } }) {
  const numbers = Float64Array.from(numbersOf(ring, tracked)).sort();
  assert(tracked >= 0 && tracked <= ring.length && sorted.count === numbers.length);
  assert(numbers.every((number, rank) => sorted.at(rank) === number));
  assertStrictEquals(negativeZeros, numbers.filter((number) => Object.is(number, -0)).length);
}

function assertGate({ tree }, ring) {
  forFreshNodes(tree, ring, (at, slots) => {
    const { cells } = tree, samples = slots.map((slot) => ring.data[slot]);
    if (!(cells[at + BELOW] < cells[at + ABOVE]) || samples.some(Number.isNaN)) return;
    const passed = samples.filter((sample) => sample > cells[at + BELOW]);
    assertEquals([cells[at + COUNT], cells[at + ABOVE]], [passed.length, Math.min(...passed)]);
    assertStrictEquals(cells[at + PEAK], Math.max(...samples));
    assertNear(cells[at + SUM], add(passed));
  });
}

function assertQueue(queue) {
  const { ring, now, duration } = queue, times = slotsOf(ring, 0, ring.length).map((_, index) => queue.timeAt(index));
  assert(times.every((time, index) => time > now - duration && time <= (times[index + 1] ?? now)));
  assert(ring.size <= SMALLEST_SIZE || ring.length >= ring.size / 4);
  assertInvariant(queue.summary);
  if (queue.ordered !== undefined) assertOrder(queue.ordered);
}

export function assertInvariant(window) {
  if (window instanceof SumWindow) assertTotal(window);
  else if (window instanceof MovingWindow) assertMoving(window);
  else if (window instanceof SummaryWindow) [window.sums, window.moments].forEach(assertInvariant);
  else if (window instanceof QuantileWindow) assertOrder(window);
  else if (window instanceof GatedMean) [window.absolute, window.relative].forEach((g) => assertGate(g, window.ring));
  else assertQueue(window);
}
