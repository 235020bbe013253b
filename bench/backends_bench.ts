// The quick comparison of the two backends: `deno bench --allow-ffi`.
import { IntegratedGatedBuffer, OverwriteCircBuffer } from "../mod.ts";
import { BACKENDS, consume, noise } from "./support.ts";

if (!BACKENDS.includes("native")) console.warn("Run `deno bench --allow-ffi` to see the native backend too.");

for (const size of [128, 8192, 2 ** 20]) {
  const block = noise(size);
  const bare = new Float64Array(size);
  Deno.bench("TypedArray.set", { group: `copy ${size}` }, () => bare.set(block));

  for (const backend of BACKENDS) {
    const baseline = backend === "pure";
    const history = new OverwriteCircBuffer(size, { backend });
    const gated = new IntegratedGatedBuffer(size, { backend });
    history.extend(block);

    Deno.bench(backend, { group: `copy ${size}`, baseline }, () => void history.extend(block));
    Deno.bench(backend, { group: `sum of squares ${size}`, baseline }, () => consume(history.sumSquares()));
    Deno.bench(backend, { group: `rewrite and gated mean ${size}`, baseline }, () => {
      gated.extend(block);
      consume(gated.gatedMeanSquare());
    });
  }
}
