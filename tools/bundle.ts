import { build, type BuildOptions, type Message } from "esbuild";
import { gzipSync } from "node:zlib";
import { ROOT } from "./shell.ts";

export interface Bundle {
  code: string;
  gzipped: number;
  warnings: Message[];
}

/** What a user's bundler makes of `export <names> from "<entry>"`, minified. */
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
  return { code: outputFiles[0].text, gzipped: gzipSync(outputFiles[0].contents).length, warnings };
}
