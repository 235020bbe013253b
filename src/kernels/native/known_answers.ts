import { FLOAT64_TYPE } from "../../common/dtypes.ts";
import { EXTREMES_KERNEL, HIGHEST, LOWEST } from "../contract.ts";
import type { NativeLibrary } from "../native_library.ts";
import { checkSeriesAnswers } from "./known_series_answers.ts";

/** Odd, and longer than any unrolled loop, so that a kernel runs both its vectors and its tail. */
const COUNT = 301;

/**
 * Throws if a library gives a wrong answer. Between them, the calls pass an array, an address and eight arguments, and
 * return a number, so they show a wrong calling convention as well as wrong arithmetic.
 */
export function checkKnownAnswers(library: NativeLibrary): void {
  const { kernels, createArray } = library;
  const { code, bytes } = FLOAT64_TYPE;
  const samples = createArray(FLOAT64_TYPE, COUNT);
  const cells = createArray(FLOAT64_TYPE, 8);
  const samplesAt = kernels.addressOf(samples);
  const cellsAt = kernels.addressOf(cells);

  kernels.copyIn(bytes, samplesAt, 0, Float64Array.from({ length: COUNT }, (_, index) => index + 0.5), 0, COUNT);
  expect("a copy", samples[COUNT - 1], COUNT - 0.5);

  kernels.sumExactly(code, samplesAt, 0, COUNT, cellsAt);
  const [, high, middle, low] = cells;
  expect("a sum", high + middle + low, COUNT * COUNT / 2);

  const partial = 2;
  kernels.summarise(EXTREMES_KERNEL, code, samplesAt, 1, COUNT - 1, COUNT, cellsAt, partial);
  expect("a minimum", cells[partial + LOWEST], 1.5);
  expect("a maximum", cells[partial + HIGHEST], COUNT - 0.5);

  cells[0] = 200.5;
  expect("a search", kernels.find(code, samplesAt, 0, COUNT, cellsAt), 200);

  checkSeriesAnswers(library, expect);
}

function expect(what: string, answer: number, right: number): void {
  if (answer !== right) {
    throw new Error(`the library gave ${answer} for ${what} whose answer is ${right}; please report it`);
  }
}
