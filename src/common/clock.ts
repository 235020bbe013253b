/** Milliseconds from some fixed moment. An AudioWorklet has no `performance`. */
export function now(): number {
  return typeof performance === "undefined" ? Date.now() : performance.now();
}
