import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../tools/shell.ts";

const FOLDER = "/usr/share/sounds/alsa";

/** The speech and noise recordings of Debian's alsa-utils. */
export const RECORDINGS = readdirSync(FOLDER).sort().map((name) => join(FOLDER, name));

export const SCRATCH = join(ROOT, ".build/audio");
mkdirSync(SCRATCH, { recursive: true });
