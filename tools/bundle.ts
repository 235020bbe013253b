import { build, type BuildOptions, type Message } from "esbuild";
import { rolldown } from "rolldown";
import { ROOT, run } from "./shell.ts";

export interface Bundle {
  code: string;
  gzipped: number;
  warnings: Message[];
}

/** With the gzip program, since the runtimes' zlib builds differ by a percent or two. */
function gzippedSizeOf(code: string): number {
  return Number(run(["sh", "-c", "gzip -9 | wc -c"], { input: code }));
}

/** What esbuild makes of `export <names> from "<entry>"`, minified. */
export async function bundleOf(names: string, entry: string, folder = ROOT, options?: BuildOptions): Promise<Bundle> {
  const stdin = { contents: `export ${names} from "${entry}";`, resolveDir: folder };
  const { outputFiles, warnings } = await build({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    ...options,
    write: false,
  });
  return { code: outputFiles[0].text, gzipped: gzippedSizeOf(outputFiles[0].text), warnings };
}

/** The gzipped size of a whole module as Rolldown, Vite's bundler, minifies it. */
export async function rolldownSizeOf(path: string): Promise<number> {
  const bundle = await rolldown({ input: path });
  const { output: [{ code }] } = await bundle.generate({ minify: true });
  await bundle.close();
  return gzippedSizeOf(code);
}
