// Joins the modules of dist/esm into dist/node, for tools/dist.mjs. Unlike esbuild, Rollup leaves each `const` a constant.
import { resolve } from "node:path";

export default {
  input: { index: "dist/esm/mod.js", pure: "dist/esm/src/pure.js" },
  plugins: [{
    name: "lazy-libraries",
    resolveId: (name) => name.endsWith("embedded/libraries.js") ? resolve(".build/dist/libraries.js") : null,
  }],
  output: {
    dir: "dist/node",
    format: "cjs",
    entryFileNames: "[name].cjs",
    chunkFileNames: "shared.cjs",
    esModule: true,
  },
};
