// How dist.mjs joins the modules for Node, which loads a few large files sooner than many small ones.
const PURE = ".build/dist/src/pure.js";

export default {
  input: { index: ".build/dist/mod.js", pure: PURE, indicators: ".build/dist/src/indicators.js" },
  output: {
    dir: "dist/node",
    format: "cjs",
    esModule: true,
    entryFileNames: "[name].cjs",
    chunkFileNames: "shared.cjs",
    manualChunks: { shared: [PURE] },
  },
};
