import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { ROOT, run } from "../../tools/shell.ts";

export const OUTSIDE = mkdtempSync(join(tmpdir(), "numring-check-"));
process.on("exit", () => rmSync(OUTSIDE, { recursive: true, force: true }));

let repository, tarball;

/** A repository of the working tree's files, as a clone would have them. */
export function gitUrl() {
  if (repository === undefined) {
    repository = join(OUTSIDE, "numring.git");
    run(["git", "init", "--quiet", "--bare", repository]);
    const git = [
      "git",
      `--git-dir=${repository}`,
      `--work-tree=${ROOT}`,
      "-c",
      "user.name=check",
      "-c",
      "user.email=check@localhost",
    ];
    run([...git, "add", "--all"]);
    run([...git, "commit", "--quiet", "--message=Snapshot"]);
  }
  return `git+file://${repository}`;
}

export function packed() {
  return tarball ??= join(
    OUTSIDE,
    run(["npm", "pack", "--silent", "--pack-destination", OUTSIDE]).trim().split("\n").at(-1),
  );
}

/** A user's project outside the checkout, with the fixtures in it, after the install command. */
export function project(install) {
  const cwd = mkdtempSync(join(OUTSIDE, "project-"));
  cpSync(join(ROOT, "tests/system/fixtures"), cwd, { recursive: true });
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  if (install !== undefined) run(install, { cwd });
  return cwd;
}

/** Deno with exactly these arguments: node:child_process would add permissions. */
export async function deno(args, cwd, env) {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args,
    cwd,
    env: { NO_COLOR: "1", ...env },
  }).output();
  const text = new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
  if (!success) throw new Error(text);
  return text;
}

/** Runs a server until `use` is done. `use` gets the first match of `pattern` in what the server prints. */
export async function withServer([program, ...args], cwd, pattern, use) {
  const child = new Deno.Command(program, { args, cwd, stdout: "piped", signal: AbortSignal.timeout(300_000) }).spawn();
  try {
    let printed = "";
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
      if (pattern.test(printed += text)) return await use(printed.match(pattern)[1]);
    }
    throw new Error(`The server ended early: ${printed}`);
  } finally {
    child.kill();
    await child.status;
  }
}
