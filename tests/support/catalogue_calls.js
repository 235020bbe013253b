// Every figure of the catalogue as a call on `f`, so that a new figure joins the tests of formulas by itself.
import * as catalogue from "../../src/figures/catalogue.ts";

export const FORMULA_FIGURES = Object.values(catalogue).filter(({ family }) => family !== "end");

const digest = (samples, index) => samples.reduce((sum, x, at) => sum + x * (at + 1), index);

/**
 * A function of a row and of `f`, or `undefined` if the figure has no such reach. `size` is a number of rows, which may
 * be infinite, or with `isTimed` a length of time.
 */
export function callOf(figure, { size, isTimed = false }, options, apply = digest) {
  const { name, family } = figure;
  const isEndless = size === Infinity;
  if (family === "gauge" ? !isTimed : family === "weighted" && (isTimed || isEndless)) return undefined;
  if (family === "exponential" && isEndless) return undefined;
  const weights = family === "weighted" && Object.freeze(Array.from({ length: size }, (_, place) => 1 + place % 3));
  const byCount = family === "exponential" ? 2 / (size + 1) : weights || size;
  const byTime = { time: NaN, [family === "exponential" ? "halfLife" : "duration"]: size };
  return ({ x, y, time }, f) => {
    byTime.time = time;
    const reach = isTimed ? byTime : byCount;
    if (figure.takesPairs) return f[name](x, y, reach, options);
    if (figure.takesShare) return f[name](x, reach, 0.9, options);
    return family === "apply" ? f[name](x, reach, apply, options) : f[name](x, reach, options);
  };
}
